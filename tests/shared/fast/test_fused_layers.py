import keras
import numpy as np
import pytest
import tensorflow as tf

from shared.fast import accelerated
from shared.fast.batch_norm import BatchNormalization


@pytest.mark.parametrize("training", [True, False])
def test_fused_batch_norm_has_the_stock_outputs_gradients_and_statistics(training):
    rng = np.random.default_rng(0)
    x, upstream = tf.constant(rng.normal(1, 2, (2, 3, 4, 5, 6)), tf.float32)
    weights = list(rng.uniform(0.5, 2, (4, 6)))

    def everything(kind):
        layer = kind(momentum=0.9, epsilon=1e-4)
        layer.build(x.shape)
        layer.set_weights(weights)
        with tf.GradientTape() as tape:
            tape.watch(x)
            y = layer(x, training=training)
        return [
            y,
            *tape.gradient(y, [x, *layer.trainable_variables], upstream),
            *layer.get_weights(),
        ]

    both = map(everything, (BatchNormalization, keras.layers.BatchNormalization))
    for fused, stock in zip(*both, strict=True):
        np.testing.assert_allclose(fused, stock, atol=1e-4)
