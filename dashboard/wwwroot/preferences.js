// A browser's own choices. They are cookies, so that the server knows them for its first render.
// This runs in the head, so that the first paint already has the right theme.
window.preferences = (() => {
    const darkDevice = matchMedia("(prefers-color-scheme: dark)");
    const get = name => document.cookie.match(`(?:^|; )cranemonitor-${name}=([^;]*)`)?.[1] ?? null;

    function applyTheme() {
        const chosen = get("theme");
        document.documentElement.dataset.theme = chosen === "dark" || (chosen !== "light" && darkDevice.matches) ? "dark" : "light";
        dispatchEvent(new Event("themechange"));
    }

    function set(name, value) {
        document.cookie = `cranemonitor-${name}=${value}; path=/; max-age=${400 * 86400}; samesite=lax`;
        applyTheme();
    }

    darkDevice.addEventListener("change", applyTheme);
    applyTheme();
    return { get, set };
})();
