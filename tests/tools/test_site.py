import base64

from tools.site import as_page


def code(source, tags, *outputs):
    return {"cell_type": "code", "source": [source], "metadata": {"tags": tags}, "outputs": outputs}


def test_a_page_has_the_pictures_and_printed_text_and_folds_a_solution():
    picture = {"data": {"image/png": base64.b64encode(b"png").decode(), "text/plain": "<Figure>"}}
    said = {"name": "stdout", "text": ["\x1b[1m<b>3 dB\n"]}, {"name": "stderr", "text": "50%"}
    cells = [code("draw()", ["picture-data"], picture), code("score()", ["exercise"], *said)]
    page, pictures = as_page({"cells": cells}, "lesson")
    assert pictures == {"lesson_data.png": b"png"} and "(lesson_data.png)" in page
    assert '??? note "Solution"\n\n    ```python\n    score()' in page
    assert "    ```{.text .output}\n    <b>3 dB\n    ```" in page
    assert "50%" not in page and "<Figure>" not in page


def test_formulas_become_mathml():
    text = {"cell_type": "markdown", "source": ["If $R_1$:\n\n$$d = p * d$$"], "metadata": {}}
    page, _ = as_page({"cells": [text]}, "lesson")
    assert page.count("<math") == 2 and 'display="block"' in page and not set("$*_") & set(page)
