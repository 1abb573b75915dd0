// @ts-check
// Upgrades static graphs: pan, zoom, and a click on a stage to put its details beside the graph.
// Outputs are found by class, because Notebook 6 has no usable currentScript.
(() => {
  const look = `<style>
    svg { display: block; width: 100%; height: auto; background: white; border-radius: 6px; user-select: none; }
    .choosable { cursor: pointer; outline: none; }
    .choosable:hover > path, .choosable:focus > path, .lit > path { stroke: #0b63ce; stroke-width: 3; }
  </style>`;

  /** @type {(text: string, title: string, act: () => void) => HTMLButtonElement} */
  const button = (text, title, act) => Object.assign(document.createElement("button"), { textContent: text, title, onclick: act });

  /** @type {(svg: SVGSVGElement, controls: HTMLElement) => void} */
  const makeMovable = (svg, controls) => {
    const view = svg.viewBox.baseVal;
    const home = { x: view.x, y: view.y, width: view.width, height: view.height };
    /** @type {(factor: number, across?: number, down?: number) => void} */
    const zoom = (factor, across = 0.5, down = 0.5) => {
      const width = Math.min(Math.max(view.width / factor, home.width / 20), home.width * 2);
      const height = (width * home.height) / home.width;
      Object.assign(view, { x: view.x + (view.width - width) * across, y: view.y + (view.height - height) * down, width, height });
    };
    svg.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      const box = svg.getBoundingClientRect();
      zoom(Math.exp(-event.deltaY / 400), (event.clientX - box.left) / box.width, (event.clientY - box.top) / box.height);
    }, { passive: false });
    svg.addEventListener("pointermove", (event) => {
      if (event.buttons !== 1) return;
      const scale = view.width / svg.getBoundingClientRect().width;
      view.x -= event.movementX * scale;
      view.y -= event.movementY * scale;
    });
    controls.append(button("+", "Zoom in (Ctrl and wheel); drag to move", () => zoom(1.4)),
      button("−", "Zoom out", () => zoom(1 / 1.4)), button("Fit", "Show the whole graph", () => Object.assign(view, home)));
  };

  /** @type {(svg: SVGSVGElement, figure: Element, controls: HTMLElement) => void} */
  const makeChoosable = (svg, figure, controls) => {
    const panel = figure.closest(".ppnb-beside")?.querySelector(":scope > .ppnb-panel");
    if (!panel || panel.contains(figure)) return;
    const folds = figure.closest(".ppnb")?.querySelectorAll("details[data-stage]") ?? [];
    for (const source of [panel, ...folds]) {
      const node = svg.getElementById(source.getAttribute("data-stage") ?? "");
      if (!(node instanceof SVGElement)) continue;
      // Copied while its pictures are still images, since a shadow root cannot be.
      const parts = [...source.children].map((part) => part.innerHTML);
      const choose = () => {
        svg.querySelector(".lit")?.classList.remove("lit");
        node.classList.add("lit");
        panel.replaceChildren(...parts.map((innerHTML) => Object.assign(document.createElement("div"), { innerHTML })));
        upgradeAll();
      };
      node.classList.add("choosable");
      node.classList.toggle("lit", source === panel);
      node.tabIndex = 0;
      node.dataset.lmSuppressShortcuts = "true";
      node.onclick = choose;
      node.onkeydown = (event) => event.key === "Enter" && choose();
    }
    controls.append(Object.assign(document.createElement("span"), { className: "ppnb-aside", textContent: "Click a stage." }));
  };

  const upgradeAll = () => {
    for (const image of document.querySelectorAll(".ppnb-zoomable > img")) {
      const figure = image.parentElement;
      if (!figure || !(image instanceof HTMLImageElement)) continue;
      const source = new TextDecoder().decode(Uint8Array.from(atob(image.src.split(",")[1]), (c) => c.charCodeAt(0)));
      const svg = document.importNode(new DOMParser().parseFromString(source, "image/svg+xml").documentElement, true);
      svg.querySelector("style")?.remove(); // here the card's style sheet follows the theme
      // Another output may be untrusted, so only plain shapes and text leave the safety of an image.
      const plain = (/** @type {Element} */ e) => /^(svg|g|rect|path|polygon|polyline|ellipse|text)$/.test(e.localName) && !e.getAttributeNames().some((name) => /^on|href|^style/i.test(name));
      if (!(svg instanceof SVGSVGElement) || ![svg, ...svg.querySelectorAll("*")].every(plain)) continue;
      const host = Object.assign(document.createElement("div"), { className: "ppnb-canvas", role: "group", ariaLabel: image.alt });
      const width = Number(image.getAttribute("width")) || svg.width.baseVal.value;
      host.style.cssText = `max-width:${width}px;min-width:${Math.min(width, svg.viewBox.baseVal.width * 0.7)}px`;
      const root = host.attachShadow({ mode: "open" });
      root.innerHTML = look;
      root.append(svg);
      const controls = Object.assign(document.createElement("div"), { className: "ppnb-controls" });
      image.replaceWith(host, controls);
      const isSmall = Math.max(svg.viewBox.baseVal.width, svg.viewBox.baseVal.height) < 320;
      if (!isSmall) makeMovable(svg, controls);
      makeChoosable(svg, figure, controls);
    }
  };
  upgradeAll();
})();
