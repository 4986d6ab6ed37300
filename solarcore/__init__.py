"""How much of the sunlight at a place is diffuse, and how much direct.

The names in `__all__` are the public API. Everything else may change between releases.
"""

from solarcore.analysis.fit_file import dump_fit, load_fit
from solarcore.analysis.fitting import fit_model
from solarcore.analysis.latitude_bands import fit_bands
from solarcore.analysis.observations import observe
from solarcore.analysis.quality import check_quality
from solarcore.analysis.ranking import rank_models
from solarcore.analysis.shadow_band import correct_shadow_band
from solarcore.analysis.split import split_global
from solarcore.climate.estimated import estimated_climate
from solarcore.climate.lookup import climate_for
from solarcore.climate.monthly import typed_climate
from solarcore.errors import InputError
from solarcore.examples import load_example
from solarcore.models.catalogue import get_model, models_for, recommended
from solarcore.models.curves import compare_models, typical_inputs
from solarcore.models.record import Model, Scale
from solarcore.places import Place
from solarcore.readers.read import read_measurements
from solarcore.readers.settings import ReadOptions
from solarcore.site.assessment import assess_site
from solarcore.site.shading import Overhang
from solarcore.site.surfaces import Surface
from solarcore.sun import extraterrestrial_daily

__all__ = [
    "InputError",
    "Model",
    "Overhang",
    "Place",
    "ReadOptions",
    "Scale",
    "Surface",
    "assess_site",
    "check_quality",
    "climate_for",
    "compare_models",
    "correct_shadow_band",
    "dump_fit",
    "estimated_climate",
    "extraterrestrial_daily",
    "fit_bands",
    "fit_model",
    "get_model",
    "load_example",
    "load_fit",
    "models_for",
    "observe",
    "rank_models",
    "read_measurements",
    "recommended",
    "split_global",
    "typed_climate",
    "typical_inputs",
]
