import dataclasses

import numpy as np
import pydantic
import pytest

from seisrepro.papers import papers
from shared.errors import UserError
from shared.runs import deviations, migrate, recipes


@pydantic.dataclasses.dataclass(frozen=True, kw_only=True, config=recipes.CHECKED)
class Recipe(recipes.BaseRecipe):
    epochs: pydantic.PositiveInt = recipes.stated(100, "section 2")
    steps: int | None = recipes.chosen(None, "any")
    rate: float = recipes.from_code(0.1, "train.py")
    widths: tuple[int, ...] = recipes.derived((8, 16), "the count")
    name: str = recipes.chosen("a", "any")
    flip: bool = recipes.chosen(True, "any")


def sentences(recipe):
    return [x.text for x in deviations.of_values(recipe, recipes.Presets(*[Recipe()] * 3))]


@pytest.mark.parametrize("seed", range(30))
def test_any_recipe_can_be_typed_as_it_is_printed(seed):
    rng = np.random.default_rng(seed)
    wanted = Recipe(
        epochs=int(rng.integers(1, 999)),
        steps=[None, 7][seed % 2],
        rate=float(rng.normal() * 10.0 ** rng.integers(-9, 9)),
        widths=tuple(rng.integers(99, size=rng.integers(1, 5)).tolist()),
        name=" ".join("".join(rng.choice(list("a/=@1.é"), 3)) for _ in range(2)),
        flip=bool(seed % 3),
    )
    typed = [f"{k}={recipes.as_text(v)}" for k, v in dataclasses.asdict(wanted).items()]
    assert recipes.with_settings(Recipe(), typed) == wanted
    listed = migrate._differing_values({"deviations": [*sentences(wanted), "ours = a note"]})
    assert recipes.with_settings(Recipe(), map("=".join, listed.items())) == wanted


@pytest.mark.parametrize("text", ["1,2", "[1, 2]", "(1,2,)", " 1 , 2 "])
def test_lists_can_be_written_in_the_usual_ways(text):
    assert recipes.with_settings(Recipe(), [f"widths={text}"]).widths == (1, 2)


@pytest.mark.parametrize(
    ("setting", "complaint"),
    [
        ("epoch=3", "no field 'epoch'; did you mean epochs"),
        ("epochs", "FIELD=VALUE"),
        ("epochs=0", "epochs=0 is not allowed.*greater than 0"),
        ("epochs=2.5", "integer"),
        ("rate=nan", "finite"),
        ("rate=0,1", "number"),
        ("widths=1,x", "widths=1,x"),
    ],
)
def test_a_bad_setting_is_named(setting, complaint):
    with pytest.raises(UserError, match=complaint):
        recipes.with_settings(Recipe(), [setting])


def test_differences_say_what_the_paper_had():
    assert sentences(Recipe(epochs=3)) == ["epochs = 3 (paper preset: 100, stated)"]


@pytest.mark.parametrize(
    ("paper", "experiment", "field", "kind"),
    [
        ("bao_unet", "sigsbee", "training_shots", "stated"),
        ("bao_unet", "pluto", "training_shots", "our choice"),
        ("bao_unet", "pluto", "epochs", "stated: section 3.3"),
        ("bao_unet", "syncline", "cell", "our choice"),
        ("bao_unet", "syncline", "shots", "stated: section 3.2"),
        ("bao_unet", "srme", "depth", "our choice"),
        ("jun_dncnn", "d1", "training_sections", "our choice"),
        ("durall_unet", "model_b", "optimizer", "stated: table 3"),
    ],
)
def test_an_origin_belongs_to_an_experiments_value(paper, experiment, field, kind):
    assert papers()[paper].experiments[experiment].origins[field].startswith(kind)
