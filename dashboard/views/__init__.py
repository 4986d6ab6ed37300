"""One page each: widgets in, a solarcore call, charts out."""
