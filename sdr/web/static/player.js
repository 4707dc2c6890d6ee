// One player for the page. Without this, each time is a link that opens the media at that place.
(() => {
  const dock = document.getElementById("player");
  const caption = document.getElementById("playing");
  let media = null;

  function close() {
    media?.pause();
    media?.remove();
    media = null;
    dock.hidden = true;
    follow();
  }

  function follow() {
    const stretches = [...document.querySelectorAll("[data-start]")];
    const latest = media && stretches.findLast((words) => words.dataset.start <= media.currentTime);
    for (const words of stretches) {
      words.classList.toggle("sounding", words.dataset.start === latest?.dataset.start);
    }
  }

  function play(link, seconds) {
    const address = link.href.split("#")[0];
    if (media?.src !== address || media.error) {
      close();
      media = Object.assign(document.createElement(link.dataset.player), { controls: true, src: address });
      media.addEventListener("timeupdate", follow);
      media.addEventListener("error", () => {
        caption.textContent = "The file is gone, or this browser cannot play it.";
      });
      dock.append(media);
    }
    caption.textContent = link.dataset.title;
    dock.hidden = false;
    media.currentTime = Number(seconds ?? link.hash.replace("#t=", ""));
    media.play().catch(() => {}); // a failure fires "error"; the rest is one click overtaking another
  }

  document.addEventListener("click", (event) => {
    if (event.ctrlKey || event.metaKey || event.shiftKey) return;
    const link = event.target.closest("a[data-player]");
    const words = event.target.closest("[data-from]");
    if (link) {
      event.preventDefault();
      play(link);
    } else if (words && getSelection().isCollapsed) {
      play(document.querySelector("a[data-player]"), words.dataset.from);
    }
  });
  document.getElementById("close-player").addEventListener("click", close);
})();
