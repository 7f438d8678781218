"""A training step of two `paper` recipes in float32, with and without the convolutions in C."""

from benchmarks._measure import record
from benchmarks.training import race


def main() -> None:
    rivals = {x: ("tensorflow", {"SEISREPRO_LAYERS": x}) for x in ("ours", "compiled")}
    table = [["seconds a step", *rivals, "ratio", "memory, compiled (GB)"]]
    for paper in "jun_dncnn", "bao_unet":
        (ours, _), (in_c, memory) = race(paper, "float32", rivals).values()
        times = f"{ours:.2f}", f"{in_c:.2f}", f"{ours / in_c:.2f}"
        table.append([paper, *times, f"{memory / 1e9:.1f}"])
    record("compiled", table)


if __name__ == "__main__":
    main()
