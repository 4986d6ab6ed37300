// Runs before Streamlit's own scripts, on every page.
(() => {
  // A tab finds its work again by a secret in its sessionStorage, which outlives a reload and is in no link.
  // Each load makes a new secret, because a duplicated tab starts with a copy of the old ones.
  const secret = [...crypto.getRandomValues(new Uint8Array(16))].map((n) => n.toString(16).padStart(2, "0")).join("");
  let secrets = [secret];
  try {
    secrets = [secret, ...(sessionStorage.getItem("solarcore-tab") ?? "").split("-")].filter(Boolean).slice(0, 10);
    sessionStorage.setItem("solarcore-tab", secrets.join("-"));
  } catch {
    // With storage switched off, a reload loses the work, and the page says so.
  }
  window.WebSocket = new Proxy(WebSocket, {
    construct(Socket, [address, ...rest]) {
      const url = new URL(address, location.href);
      if (url.host === location.host) url.searchParams.set("tab", secrets.join("-"));
      return new Socket(url, ...rest);
    },
  });

  // Back and Forward step through places and pages. Any other change rewrites the current step.
  const push = history.pushState.bind(history);
  const place = (url) => url.searchParams.has("lat") && `${url.searchParams.get("lat")},${url.searchParams.get("lon")}`;
  history.pushState = (state, title, address) => {
    const [from, to] = [new URL(location.href), new URL(address, location.href)];
    const moved = from.pathname !== to.pathname || (place(from) && place(to) && place(from) !== place(to));
    const forwarded = /\/(measurements|models|bands)\/?$/.test(from.pathname); // Back would only forward again
    (moved && !forwarded ? push : history.replaceState.bind(history))(state, title, address);
  };

  // Streamlit shows only the status code of a refused upload, so the reason is shown here.
  const send = XMLHttpRequest.prototype.send;
  XMLHttpRequest.prototype.send = function (...body) {
    this.addEventListener("load", () => {
      if (this.status !== 507) return;
      document.querySelector(".refused-upload")?.remove();
      const notice = Object.assign(document.createElement("div"), { className: "refused-upload", role: "alert" });
      const close = Object.assign(document.createElement("button"), { textContent: "Close", onclick: () => notice.remove() });
      notice.append(this.responseText, close);
      document.body.append(notice);
    });
    return send.apply(this, body);
  };
})();
