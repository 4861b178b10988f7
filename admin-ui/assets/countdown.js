// Shows the time left in an exam. It only informs: the server's clock decides.
"use strict";

for (const figure of document.querySelectorAll("strong[data-seconds-left]")) {
  const end = Date.now() + 1000 * Number(figure.getAttribute("data-seconds-left"));
  const timer = setInterval(() => {
    const left = Math.max(0, Math.round((end - Date.now()) / 1000));
    const banner = figure.closest(".countdown");
    figure.textContent = `${Math.floor(left / 60)}:${String(left % 60).padStart(2, "0")}`;
    banner?.classList.toggle("ending", left <= 60);
    if (left > 0) return;
    clearInterval(timer);
    banner?.setAttribute("role", "alert");
    banner?.replaceChildren(figure.getAttribute("data-over") ?? "");
  }, 1000);
}
