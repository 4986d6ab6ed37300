"""solarcore's model for steps shorter than an hour."""

from solarcore.arrays import Array
from solarcore.models.published.minute import MODELS
from solarcore.models.terms import Inputs

_YANG4 = next(model for model in MODELS if model.id == "yang4")


class WithinHour:
    """The mean of two diffuse ratios: the network's for the whole hour, and Yang4's when it starts from that one.

    The network knows the haze and the surrounding days, and Yang4 follows the passing clouds. Nothing is fitted.
    """

    inputs = (_YANG4.inputs - {"k_hour"}) | {"k_network"}

    def __call__(self, given: Inputs) -> Array:
        of_hour = given["k_network"]
        of_moment = _YANG4.predict({**given, "k_hour": of_hour})
        return (of_hour + of_moment) / 2

    def latex(self) -> str:
        return r"\tfrac{1}{2} k_N + \tfrac{1}{2} \text{Yang4}(k_E = k_N)"
