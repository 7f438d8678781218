import json

import pytest

from bao_unet.recipe import PAPER
from shared.errors import UserError
from shared.runs.results import read_results
from tools import variant

RUN = PAPER.folder / "results" / "varied"


def test_the_table_holds_the_networks_own_scores_and_the_record_the_whole_run(tmp_path):
    variant.main("deeper", RUN, tmp_path)
    found, run = read_results(tmp_path), read_results(RUN)
    shown = dict(zip(*found["table"], strict=True))
    assert shown["correlation, the real section"] == f"{run['metrics']['cc_smaart']['value']:.4f}"
    assert (found["measured"], found["cases"]) == ("deeper", run)


@pytest.mark.parametrize("change", [{"share_done": 0.5}, {"commit": "abc-dirty"}])
def test_an_unfinished_or_untraceable_run_is_refused(tmp_path, change):
    (tmp_path / "results.json").write_text(json.dumps(read_results(RUN) | change))
    with pytest.raises(UserError, match="unfinished or ran with uncommitted"):
        variant.main("deeper", tmp_path, tmp_path / "out")
