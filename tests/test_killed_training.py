from shared.results import read_results

KILLED_WHILE_SAVING = """
import os, runpy, signal
import numpy as np
save, saved = np.savez, []
def dying(path, *arrays, **more):
    save(path, *arrays, **more)
    saved.append(path)
    if len(saved) == 2:
        os.truncate(path, 1000)
        os.kill(os.getpid(), signal.SIGKILL)
np.savez = dying
runpy.run_module("bao_unet.train", run_name="__main__")
"""


def test_a_run_killed_in_the_middle_of_a_checkpoint_ends_as_the_unbroken_one(
    python, command, tiny_arguments, tiny_run, tmp_path
):
    arguments = *tiny_arguments["bao_unet"], "--out", "run"  # Its dropout must resume too.
    assert python("-c", KILLED_WHILE_SAVING, *arguments).returncode == -9
    assert "after epoch 1" in command("bao_unet.train", *arguments).stderr
    assert (
        read_results(tmp_path / "run")["metrics"] == read_results(tiny_run("bao_unet"))["metrics"]
    )
    assert not list((tmp_path / "run").glob(".partial*"))
