// Runs in a copy of a page, and leaves what it saw in the element #seen.
const blocked = [];
addEventListener("securitypolicyviolation", (event) => blocked.push(event.blockedURI));
addEventListener("load", () => {
  const all = (selector) => [...document.querySelectorAll(selector)];
  const shown = () => all(".layer").map((layer) => Number(layer.checkVisibility())).join("");
  const states = [shown()];
  for (const label of [...all(".switches label"), ...all(".switches label").slice(0, 1)]) {
    label.click();
    states.push(shown());
  }
  const seen = {
    states,
    blocked,
    heading: document.querySelector("h1").textContent,
    mentions: document.body.innerText.split("<b>x").length - 1,
    injected: all("b").filter((bold) => bold.textContent.startsWith("x")).length,
    pictures: all("img").filter((picture) => picture.naturalWidth > 0).length,
    plates: all(".layer").filter((layer) => getComputedStyle(layer).backgroundImage.includes("data:image")).length,
    drawings: all("svg").filter((drawing) => drawing.getBBox().width > 100).length,
    fetched: performance.getEntriesByType("resource").length,
    overflows: document.documentElement.scrollWidth > innerWidth,
  };
  const result = document.createElement("pre");
  result.id = "seen";
  result.textContent = JSON.stringify(seen).replaceAll("<", "\\u003c").replaceAll(">", "\\u003e");
  document.body.append(result);
});
