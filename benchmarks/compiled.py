"""A training step of Jun's `paper` recipe in float32, with and without the convolutions in C."""

from benchmarks._measure import record
from benchmarks.training import race


def main() -> None:
    rivals = {x: ("tensorflow", {"SEISREPRO_LAYERS": x}) for x in ("ours", "compiled")}
    found = race("jun_dncnn", "float32", rivals)
    table = [["layers", "seconds a step", "ratio", "memory (GB)"]]
    for name, (seconds, memory) in found.items():
        ratio = found["ours"][0] / seconds
        table.append([name, f"{seconds:.2f}", f"{ratio:.2f}", f"{memory / 1e9:.1f}"])
    record("compiled", table)


if __name__ == "__main__":
    main()
