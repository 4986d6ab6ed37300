"""The plain pandas + pvlib script that `solarcore evaluate` is timed against: peer.py FILE LAT LON."""

import sys

import numpy as np
import pandas as pd
import pvlib

minutes = pd.read_csv(sys.argv[1], index_col=0, parse_dates=True)
position = pvlib.solarposition.get_solarposition(minutes.index, float(sys.argv[2]), float(sys.argv[3]))
hours = minutes.assign(zenith=position["zenith"]).resample("h").mean().query("zenith < 85 and ghi > 0")
for model in (pvlib.irradiance.erbs, pvlib.irradiance.boland, pvlib.irradiance.orgill_hollands):
    error = model(hours["ghi"], hours["zenith"], hours.index)["dhi"] - hours["dhi"]
    print(model.__name__, np.sqrt((error**2).mean()))
