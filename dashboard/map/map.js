const maps = new WeakMap();
const RAMPS = {
  ghi: { column: 2, low: 700, high: 2500, colours: ["#fff7bc", "#fec44f", "#ec7014", "#7f2704"] },
  share: { column: 3, low: 20, high: 65, colours: ["#f7fbff", "#9ecae1", "#3182bd", "#08306b"] },
};

function shade(ramp, value) {
  const at = Math.min(Math.max((value - ramp.low) / (ramp.high - ramp.low), 0), 0.999) * (ramp.colours.length - 1);
  const channel = (colour, i) => parseInt(colour.substr(1 + 2 * i, 2), 16);
  const [from, to] = ramp.colours.slice(Math.floor(at));
  return `rgb(${[0, 1, 2].map((i) => Math.round(channel(from, i) + (at % 1) * (channel(to, i) - channel(from, i))))})`;
}

function create(root, data, send) {
  const { L, css, outlines } = window.solarcoreMap;
  root.prepend(Object.assign(document.createElement("style"), { textContent: css }));
  const box = root.querySelector(".map");
  const map = L.map(box, { minZoom: 1, maxZoom: 17, worldCopyJump: true, scrollWheelZoom: false, doubleClickZoom: false });
  map.setView([data.lat, data.lon], 2);
  map.attributionControl.setPrefix("Natural Earth, Leaflet");
  // The outlines lie under the street map, and simply stay in view when its tiles cannot load.
  map.createPane("land").style.zIndex = 150;
  const land = { color: "#8a94a0", weight: 0.7, fillColor: "#f4f1ea", fillOpacity: 1, interactive: false };
  const renderer = L.canvas({ pane: "land" });
  for (const turn of [-360, 0, 360]) {
    L.polygon(outlines.map((ring) => [ring.map(([lat, lon]) => [lat, lon + turn])]), { ...land, renderer, fillRule: "nonzero" }).addTo(map);
  }
  if (data.tiles) {
    const credit = '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors';
    const tiles = L.tileLayer("https://tile.openstreetmap.org/{z}/{x}/{y}.png").addTo(map);
    tiles.once("tileload", () => map.attributionControl.addAttribution(credit));
  }
  const marker = L.circleMarker([data.lat, data.lon], { radius: 7, color: "#fff", weight: 2, fillColor: "#c2410c", fillOpacity: 1, interactive: false });
  marker.options.renderer = L.svg({ pane: "markerPane" });
  marker.addTo(map);
  const key = L.control({ position: "bottomleft" });
  key.onAdd = () => L.DomUtil.create("div", "key");
  key.addTo(map);
  const pick = (point) => {
    const { lat, lng } = point.wrap();
    marker.setLatLng(point);
    send({ lat: +Math.max(-90, Math.min(90, lat)).toFixed(2), lon: +lng.toFixed(2) });
  };
  map.on("click", (event) => pick(event.latlng));
  map.on("keypress", (event) => event.originalEvent.key === "Enter" && event.originalEvent.target === box && pick(map.getCenter()));
  // The wheel scrolls the page until the map has been chosen.
  map.on("focus", () => map.scrollWheelZoom.enable()).on("blur mouseout", () => map.scrollWheelZoom.disable());
  new ResizeObserver(() => map.invalidateSize()).observe(box);
  return { map, marker, key, canvas: L.canvas(), layer: L.layerGroup().addTo(map) };
}

function drawLayer(view, data) {
  const { L, colours } = window.solarcoreMap;
  const add = (bounds, fillColor, fillOpacity) =>
    L.rectangle(bounds, { stroke: false, fillColor, fillOpacity, interactive: false, renderer: view.canvas }).addTo(view.layer);
  view.layer.clearLayers();
  const key = view.key.getContainer();
  const swatch = (tag, background) => Object.assign(document.createElement(tag), { style: `background: ${background}` });
  const ramp = RAMPS[data.layer];
  if (ramp) {
    for (const cell of colours) add([[cell[0] - 1.5, cell[1] - 1.5], [cell[0] + 1.5, cell[1] + 1.5]], shade(ramp, cell[ramp.column]), 0.7);
    const [low, high] = [ramp.low, ramp.high].map((value) => Number((value * data.factor).toPrecision(2)).toLocaleString("en"));
    key.replaceChildren(low, swatch("i", `linear-gradient(to right, ${ramp.colours})`), `${high} ${data.unit} (rough)`);
  } else {
    for (const band of data.bands) add([[band.south, -720], [band.north, 720]], band.colour, 0.22);
    key.replaceChildren("Bands", ...data.bands.flatMap((band) => [swatch("b", band.colour), `${band.name} N`]));
  }
}

export default function render(component) {
  const { data, parentElement, setTriggerValue } = component;
  if (!window.solarcoreMap) {
    window.addEventListener("solarcore-map-ready", () => render(component), { once: true });
    return;
  }
  if (!maps.has(parentElement)) maps.set(parentElement, create(parentElement, data, (point) => maps.get(parentElement).send("picked", point)));
  const view = maps.get(parentElement);
  view.send = setTriggerValue;
  if (view.drawn !== data.layer + data.unit) drawLayer(view, data);
  view.drawn = data.layer + data.unit;
  if (view.shown !== `${data.lat},${data.lon}`) {
    const point = [data.lat, data.lon + 360 * Math.round((view.map.getCenter().lng - data.lon) / 360)];
    view.marker.setLatLng(point);
    if (!view.map.getBounds().contains(point)) view.map.panTo(point);
  }
  view.shown = `${data.lat},${data.lon}`;
}
