"""Our parabolic Radon transform against PyLops's, forward and adjoint on one 64 x 256 gather."""

import numpy as np
import pylops

from benchmarks._measure import in_turns, record
from shared.classical.radon import ParabolicRadon


def main() -> None:
    offsets, moveouts = np.linspace(0, 1, 64), np.linspace(-40, 220, 99)
    ours = ParabolicRadon(offsets, moveouts, 256)
    axes, band = (np.arange(ours.taus), offsets, moveouts), (0, int(0.42 * ours.taus))
    theirs = pylops.signalprocessing.FourierRadon2D(
        *axes, ours.taus, flims=band, kind="parabolic", dtype="float32"
    )
    panel = np.random.default_rng(0).standard_normal((len(moveouts), ours.taus), np.float32)
    plain, fast = in_turns(
        [lambda: theirs.H @ (theirs @ panel), lambda: ours.adjoint(ours.forward(panel))]
    )
    row = ["parabolic Radon", f"{1e3 * plain:.1f}", f"{1e3 * fast:.1f}", f"{plain / fast:.0f}"]
    record("radon", [["work", "PyLops (ms)", "ours (ms)", "ratio"], row])


if __name__ == "__main__":
    main()
