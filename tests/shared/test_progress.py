from shared._progress import progress_bar, say


def test_a_message_does_not_bring_out_a_bar_that_is_still_waiting(capsys):
    with progress_bar("Traces", 5, delay=1000):
        say("warning")
    assert capsys.readouterr().err.strip() == "warning"
    with progress_bar("Traces", 5, delay=0):
        say("warning")
    assert "Traces" in capsys.readouterr().err
