// Light or dark. This is no module, as it must run before the page is first painted.
{
  const system = matchMedia("(prefers-color-scheme: dark)");
  let chosen = null;
  try {
    chosen = localStorage.getItem("theme");
  } catch {
    // Storage may be forbidden.
  }

  const usual = () => (system.matches ? "dark" : "light");
  const apply = () => {
    const theme = chosen || usual();
    document.documentElement.dataset.theme = theme;
    document.getElementById("theme")?.setAttribute("aria-pressed", theme === "dark");
  };
  const toggle = () => {
    const wanted = document.documentElement.dataset.theme === "dark" ? "light" : "dark";
    chosen = wanted === usual() ? "" : wanted; // choosing what the system has means following it again
    apply();
    try {
      localStorage.setItem("theme", chosen);
    } catch {
      // Then the choice lasts as long as the page.
    }
  };

  apply();
  system.addEventListener("change", apply);
  addEventListener("DOMContentLoaded", () => {
    apply();
    document.getElementById("theme").addEventListener("click", toggle);
  });
}
