// Starts Blazor. A lost connection greys the page out and is tried for ever, since nobody stands by a wall display to reload it.
(() => {
    const retryMs = 2000;
    let lost = false;

    function show(isLost) {
        lost = isLost;
        document.getElementById("connection-lost").hidden = !lost;
        document.body.classList.toggle("disconnected", lost);
    }

    async function reconnect() {
        if (lost) {
            return;
        }

        show(true);
        while (lost) {
            await new Promise(resolve => setTimeout(resolve, retryMs));
            try {
                // False means that the server answers but has forgotten this page, as after a restart.
                if (lost && !await Blazor.reconnect()) {
                    await reloadIfServed();
                }
            } catch {
                await reloadIfServed();
            }
        }
    }

    // Reloading while the server is away would leave the browser's own error page, which never tries again.
    async function reloadIfServed() {
        if (await fetch(location.href, { cache: "no-store" }).then(answer => answer.ok, () => false)) {
            location.reload();
        }
    }

    document.addEventListener("click", ({ target }) => {
        if (document.fullscreenElement && target.closest("[data-full-screen], [data-leave-full-screen]")) {
            document.exitFullscreen();
        } else if (target.closest("[data-full-screen]")) {
            document.documentElement.requestFullscreen?.();
        }
    });

    // The code of a one-time link is its fragment, which only the browser sees.
    const code = document.getElementById("link-code");
    if (code && location.hash) {
        code.value = location.hash.slice(1);
    }

    Blazor.start({
        ssr: { disableDomPreservation: true },
        circuit: { reconnectionHandler: { onConnectionDown: reconnect, onConnectionUp: () => show(false) } },
    }).catch(reconnect);
})();
