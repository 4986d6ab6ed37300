// Streamlit calls this with each new set of data. The view itself is loaded once, and outlives a change of page.
export default function (component) {
  import(new URL("scene/viewer.js", document.baseURI)).then((viewer) => viewer.receive(component), () => fallBack(component));
}

// Without its scripts there is no view, so the page is asked for its own drawings.
function fallBack({ data, parentElement, setStateValue }) {
  if (!data.webgl) return;
  const textContent = "The view could not be loaded, so these are plain drawings. Reload the page to try again.";
  parentElement.append(Object.assign(document.createElement("p"), { textContent }));
  setStateValue("actions", [{ do: "flatten", number: data.done + 1 }]);
}
