import subprocess
import sys


def test_cached_code_is_not_served_after_an_imported_helper_changes(write, tmp_path):
    write(
        "outer.py",
        "from harness.plugin import compiled / from inner import one / @compiled / def f(): return one()",
    )

    def result_with(value):
        write("inner.py", f"from harness.plugin import helper / @helper / def one(): return {value}")
        script = "import outer; print(outer.f(), len(outer.f.stats.cache_hits))"
        return subprocess.check_output([sys.executable, "-B", "-c", script], text=True, timeout=100).split()

    assert [result_with(value) for value in (1, 1, 2)] == [["1", "0"], ["1", "1"], ["2", "0"]]
