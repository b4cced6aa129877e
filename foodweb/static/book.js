// On a phone, shrink a wide display to fit. One that would become too small scrolls instead.
function fitMathematics() {
  const boxes = [...document.querySelectorAll("article div.math")];
  for (const box of boxes) box.style.fontSize = "";
  if (window.innerWidth > 640) return;
  const scales = boxes.map((box) => box.clientWidth / box.scrollWidth);
  boxes.forEach((box, k) => {
    if (scales[k] < 1) box.style.fontSize = `${Math.max(0.55, 0.98 * scales[k])}em`;
  });
}

window.addEventListener("load", () => MathJax.startup.promise.then(fitMathematics));
window.addEventListener("resize", fitMathematics);
