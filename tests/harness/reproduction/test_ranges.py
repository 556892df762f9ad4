import json
import math

import numpy as np
import pytest

from harness.reproduction.causes import doubt
from harness.reproduction.lines import Line
from harness.reproduction.ranges import Figures, Span, combined
from harness.reproduction.verdict_files import read_verdicts


@pytest.mark.parametrize(
    ("low", "high", "verdict"),
    [(7, 13, "reproduced"), (6, 8, "inconclusive"), (5, 15, "inconclusive"), (13.1, 20, "not reproduced")],
)
def test_the_range_decides(low, high, verdict):
    assert Line.of_size(10).verdict(low, high) == verdict


def test_a_small_lead_agrees_with_a_large_one_in_direction_only():
    above = Line.of_direction("above")
    assert above.verdict(1.06, 1.06) == "reproduced"
    assert Line.of_size(5.6, above).verdict(1.06, 1.06) == "not reproduced"


def test_a_tie_does_not_have_the_size_of_a_small_lead():
    assert Line.of_size(1.08, Line.of_direction("above")).verdict(1, 1) == "not reproduced"


def test_sources_add_in_quadrature_as_factors():
    low, high = combined(1.5, [Span(1.5, 1.5 * math.exp(0.3)), Span(0.75, 1.5 * math.exp(0.4))])
    assert (low, high) == pytest.approx((0.75, 1.5 * math.exp(0.5)))


def test_a_count_takes_its_furthest_source():
    assert combined(16, [Span(15, 16), Span(14, 17)]) == (14, 17)


def test_verdicts_without_ranges_and_causes_still_open(tmp_path):
    claim = dict.fromkeys(("paper", "claim", "source", "kind", "published", "ours", "test"), "x")
    claim |= {"verdict": "reproduced", "evidence": []}
    (tmp_path / "claims.json").write_text(json.dumps({"claims": [claim], "points": {}, "commands": {}}))
    (read,) = read_verdicts(tmp_path).claims
    assert (read.verdict, read.low, read.cause) == ("reproduced", None, "")


def test_a_reading_is_named_if_only_its_range_differs():
    found = Figures({}).range("either([6, noisy], 'the sides')", {"noisy": np.array([6, 5, 5, 6])})
    assert doubt(found, Line.of("at least 6")) == "it hangs on the sides, which gives 5 to 6"
