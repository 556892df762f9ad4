import csv
from pathlib import Path


def claims_of(cli, paper, out, keys=""):
    """Reproduces a paper given as text, and reads its `claims.csv`."""
    Path("outputs/conf/paper").mkdir(parents=True, exist_ok=True)
    Path("outputs/conf/paper/sixth.yaml").write_text(paper)
    finished = cli(f"reproduce sixth out={out} {keys}")
    with Path(out, "claims.csv").open() as stream:
        return finished, list(csv.DictReader(stream))
