import pytest

from seisrepro.papers import papers
from shared import catalogue, datasets
from shared.errors import UserError


def test_each_survey_is_on_one_side_and_each_file_in_one_survey():
    listed = [survey for side in catalogue.SURVEYS.values() for survey in side]
    assert sorted(listed) == sorted({x.survey for x in catalogue.RECORDS.values()})
    files = [x.file for x in catalogue.RECORDS.values()]
    assert len(set(files)) == len(files) and datasets.registry().keys() >= set(files)


@pytest.mark.parametrize("paper", papers().values(), ids=papers())
def test_our_recipes_train_on_training_surveys_alone(paper):
    for presets in paper.experiments.values():
        for recipe in presets.quick, presets.laptop, presets.paper:
            named = (x for field, x in vars(recipe).items() if field.startswith("training_"))
            names = {name for x in named if isinstance(x, tuple) for name in x}
            sides = {catalogue.RECORDS[x].side for x in names & catalogue.RECORDS.keys()}
            assert sides <= {"training"}


def test_a_test_survey_is_refused_for_training():
    with pytest.raises(UserError, match="must not train"):
        datasets.for_training("volve")
