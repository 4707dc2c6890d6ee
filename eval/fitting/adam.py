"""Adam with decoupled weight decay, for the small neural nets that sdr fits."""

import numpy as np

from sdr.helpers.arrays import Floats


class AdamW:
    """Changes the parameters in place."""

    def __init__(self, parameters: list[Floats], decay: float) -> None:
        self.state = [(each, np.zeros_like(each), np.zeros_like(each)) for each in parameters]
        self.decay = decay
        self.steps = 0

    def step(self, gradients: list[Floats], rate: float) -> None:
        self.steps += 1
        unbiased_rate = rate * (1 - 0.99**self.steps) ** 0.5 / (1 - 0.9**self.steps)
        for (parameter, mean, square), gradient in zip(self.state, gradients, strict=True):
            gradient += 1e-15  # keeps the moments of idle units from going subnormal
            mean += 0.1 * (gradient - mean)
            square += 0.01 * (gradient * gradient - square)
            parameter *= 1 - rate * self.decay
            parameter -= unbiased_rate * mean / (np.sqrt(square) + 1e-8)
