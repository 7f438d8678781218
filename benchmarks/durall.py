"""Table 2 of Durall et al.: inference on 64 x 256 gathers, by the number of blocks."""

from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks._measure import record, seconds
from durall_unet.model import build_model
from durall_unet.recipe import AS_PUBLISHED

_TABLE_2 = {5: 13.67, 9: 22.91, 13: 42.70}  # Seconds for 6,000 gathers.


def main() -> None:
    batch = np.random.default_rng(0).standard_normal((2, 64, 256), np.float32)
    table = [["blocks", "parameters (M)", "published (ms a gather)", "ours (ms a gather)"]]
    for blocks, published in _TABLE_2.items():
        model = build_model(replace(AS_PUBLISHED, blocks=blocks))
        count = sum(np.prod(weight.shape) for weight in model.trainable_weights)
        ours = seconds(partial(model.predict_on_batch, batch)) / len(batch)
        table.append(
            [str(blocks), f"{count / 1e6:.1f}", f"{published / 6:.1f}", f"{1e3 * ours:.0f}"]
        )
    record("durall", table)


if __name__ == "__main__":
    main()
