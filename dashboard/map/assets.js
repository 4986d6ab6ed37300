// Mounted with the same content on every run, so Streamlit sends Leaflet and the outlines only once.
export default function () {
  if (window.solarcoreMap) return;
  const leaflet = {};
  new Function("exports", "module", "define", ASSETS.script)(leaflet, {}, undefined);
  window.solarcoreMap = { L: leaflet, ...ASSETS };
  window.dispatchEvent(new Event("solarcore-map-ready"));
}
