// Streamlit calls this with each new set of data. The view itself is loaded once, and outlives a change of page.
export default function (component) {
  import(new URL("scene/viewer.js", document.baseURI)).then((viewer) => viewer.receive(component));
}
