"""The layers, losses and optimisers of four papers in PyTorch, which only this benchmark needs."""

import itertools
from collections.abc import Callable
from typing import Any

import numpy as np
import torch
from scipy import fft
from torch import nn
from torch.nn import functional


def kiraz(recipe: Any) -> tuple[nn.Module, Callable[[Any], Any]]:
    """Its long kernels go through the FFT, as ours do."""
    sizes = zip((1, *recipe.filters), (*recipe.filters, 1), (*recipe.kernels, 1), strict=True)
    layers = nn.ModuleList(nn.Conv1d(*size) for size in sizes)

    def forward(traces: Any) -> Any:
        x, samples = traces[:, None], traces.shape[1]
        for layer in layers[:-1]:
            half = layer.kernel_size[0] // 2
            length = fft.next_fast_len(samples + half, real=True)
            signal, kernel = (torch.fft.rfft(y, length) for y in (x, layer.weight.flip(-1)))
            mixed = signal.permute(2, 0, 1).contiguous() @ kernel.permute(2, 1, 0).contiguous()
            x = torch.fft.irfft(mixed.permute(1, 2, 0), length)[..., half : half + samples]
            x = torch.relu(x + layer.bias[:, None])
        return layers[-1](x)[:, 0]

    return layers, forward


def jun(recipe: Any) -> tuple[nn.Module, Callable[[Any], Any]]:
    maps, hidden = recipe.maps, []
    for _ in range(recipe.depth - 2):
        hidden += [nn.Conv2d(maps, maps, 3, padding=1, bias=False), nn.BatchNorm2d(maps)]
        hidden += [nn.ReLU(inplace=True)]
    first, last = nn.Conv2d(1, maps, 3, padding=1), nn.Conv2d(maps, 1, 3, padding=1, bias=False)
    layers = nn.Sequential(first, nn.ReLU(inplace=True), *hidden, last)
    layers = layers.to(memory_format=torch.channels_last)
    return layers, lambda noisy: noisy - layers(noisy[:, None])[:, 0]


def bao(recipe: Any) -> tuple[nn.Module, Callable[[Any], Any]]:
    """Traces are images of one row, because only those have the fast layout of channels last."""
    shape = {"kernel_size": (1, recipe.kernel), "padding": (0, recipe.kernel // 2)}

    def twice(given: int, maps: int) -> nn.Module:
        first, second = nn.Conv2d(given, maps, **shape), nn.Conv2d(maps, maps, **shape)
        return nn.Sequential(first, nn.ELU(inplace=True), second, nn.ELU(inplace=True))

    widths = recipe.filters
    down = nn.ModuleList(map(twice, (1, *widths), widths))
    pairs = list(zip(widths[:0:-1], widths[-2::-1], strict=True))
    up = nn.ModuleList(
        nn.ConvTranspose2d(*x, stride=(1, 2), output_padding=(0, 1), **shape) for x in pairs
    )
    after, head = nn.ModuleList(twice(2 * n, n) for _, n in pairs), nn.Conv2d(widths[0], 1, 1)

    def forward(traces: Any) -> Any:
        x, skips = traces[:, None, None], []
        for block in down[:-1]:
            skips.append(x := block(x))
            x = functional.dropout(functional.max_pool2d(x, (1, 2)), recipe.dropout)
        x = down[-1](x)
        for widen, block in zip(up, after, strict=True):
            x = functional.dropout(functional.elu(widen(x)), recipe.dropout)
            x = block(torch.cat([x, skips.pop()], 1))
        return head(x)[:, 0, 0]

    return nn.ModuleList([down, up, after, head]).to(memory_format=torch.channels_last), forward


def durall(recipe: Any) -> tuple[nn.Module, Callable[[Any], Any]]:
    def block(*maps: int) -> nn.Module:
        layers: list[nn.Module] = []
        for given, made in itertools.pairwise(maps):
            layers += [nn.Conv2d(given, made, 3, padding=1, bias=False), nn.BatchNorm2d(made)]
            layers += [nn.ReLU(inplace=True)]
        return nn.Sequential(*layers)

    widths = [recipe.width * 2**level for level in range(len(recipe.pools))]
    down = nn.ModuleList(map(block, [1, *widths], [*widths, widths[-1]], [*widths, widths[-1]]))
    up = nn.ModuleList(block(2 * n, n, max(n // 2, recipe.width)) for n in widths[::-1])
    head = nn.Conv2d(recipe.width, 1, 1)

    def forward(gathers: Any) -> Any:
        x, skips = gathers[:, None], []
        for part, pool in zip(down, recipe.pools, strict=False):
            skips.append(x := part(x))
            x = x if pool == (1, 1) else functional.max_pool2d(x, pool)
        x = down[-1](x)
        for part, pool in zip(up, recipe.pools[::-1], strict=True):
            if pool != (1, 1):
                x = functional.interpolate(x, scale_factor=pool, mode="bilinear")
            x = part(torch.cat([skips.pop(), x], 1))
        return head(x)[:, 0]

    return nn.ModuleList([down, up, head]).to(memory_format=torch.channels_last), forward


def step(paper: str, recipe: Any, batch: np.ndarray, bfloat16: bool) -> Callable[[], object]:
    """One training step on the batch, as its own label."""
    build = {"kiraz_cnn": kiraz, "jun_dncnn": jun, "bao_unet": bao, "durall_unet": durall}[paper]
    layers, forward = build(recipe)
    weights, given, clips = list(layers.parameters()), torch.tensor(batch), build in (kiraz, durall)
    optimizer = torch.optim.SGD(weights, 1e-4, 0.9) if clips else torch.optim.Adam(weights, 1e-4)
    torch.set_flush_denormal(True)  # As TensorFlow does.

    def once() -> float:
        optimizer.zero_grad()
        with torch.autocast("cpu", torch.bfloat16, enabled=bfloat16):
            loss = functional.mse_loss(forward(given).float(), given)
        loss.backward()
        if clips:
            nn.utils.clip_grad_norm_(weights, 1.0)
        optimizer.step()
        return float(loss.item())

    return once
