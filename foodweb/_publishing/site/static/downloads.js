// Under file:// a download is saved from its copy as a script, which site/downloads.py writes and explains.

function loadCopy(address) {
  return new Promise((resolve, reject) => {
    const script = Object.assign(document.createElement("script"), { src: address, onerror: reject });
    script.onload = () => {
      script.remove();
      resolve(script.packed);
    };
    document.head.append(script);
  });
}

async function save(link) {
  const packed = Uint8Array.from(atob(await loadCopy(link.dataset.copy)), (letter) => letter.charCodeAt(0));
  const content = new Blob([packed]).stream().pipeThrough(new DecompressionStream("gzip"));
  const file = await new Response(content, { headers: { "Content-Type": "application/octet-stream" } }).blob();
  const name = link.download || decodeURIComponent(link.pathname.split("/").at(-1));
  Object.assign(document.createElement("a"), { href: URL.createObjectURL(file), download: name }).click();
}

export function saveDownloads() {
  if (location.protocol !== "file:") return;
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[data-copy]");
    if (!link) return;
    event.preventDefault();
    save(link).catch(() => location.assign(link.href)); // the file's text is better than nothing
  });
}
