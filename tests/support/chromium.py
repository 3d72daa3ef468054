"""Finding Chromium, and opening the app in it as one of its users."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from tests.support.live import ROOT

PHONE = {"width": 390, "height": 844}
DESK = {"width": 1440, "height": 900}
_NAMES = ("chromium", "chromium-browser", "google-chrome")
# Or each context starts a spare process, and another that draws an address bar for nobody.
_UNSEEN = "SpareRendererForSitePerProcess,WebUIOmniboxPopup,WebUIOmniboxAimPopup"
# The flag takes the place of Playwright's own, so it repeats these from there.
_UNSTEADY = (
    "AvoidUnnecessaryBeforeUnloadCheckSync,DestroyProfileOnBrowserClose,HttpsUpgrades,"
    "HttpsFirstBalancedModeAutoEnable,LensOverlay,MediaRouter,PaintHolding,"
    "ThirdPartyStoragePartitioning,AvoidCorsURLLoaderRestartOnRedirect,OptimizationHints,"
    "NetworkTimeServiceQuerying,AimEnabled,PreconnectToSearch,SuppressFullscreenFromUnfocusedView"
)
# The headless shell denies notifications unasked, and a driver's screens would say so.
_NOT_YET_ASKED = """if (window.Notification)
  Object.defineProperty(Notification, "permission", { value: "default", configurable: true })"""
FLAGS = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking"),
    *("--disable-component-update", "--disable-sync"),
    f"--disable-features={_UNSEEN},{_UNSTEADY}",
]


def executable(browser_type):
    names = filter(None, (os.environ.get("CHROMIUM"), *_NAMES))
    if found := next(filter(None, map(shutil.which, names)), None):
        return found
    if not Path(browser_type.executable_path).exists():
        subprocess.run([sys.executable, "-m", "playwright", "install", "chromium"], check=True)
    return browser_type.executable_path


def launch(playwright, shell=False):
    """The headless shell, where there is one, draws the same pages for a third less work."""
    assert (ROOT / "backend/static/index.html").exists(), "Build the app first: make app"
    path = shell and "CHROMIUM" not in os.environ and shutil.which("chromium-headless-shell")
    browsers = playwright.chromium
    return browsers.launch(executable_path=path or executable(browsers), args=FLAGS)


def launch_phone(browser_type, profile_folder, *flags, **options):
    """A browser whose storage outlives it. Unlike a private window, it can install the app."""
    return browser_type.launch_persistent_context(
        profile_folder,
        executable_path=executable(browser_type),
        args=[*FLAGS, *flags],
        viewport=PHONE,
        is_mobile=True,
        has_touch=True,
        **options,
    )


def serious_violations(page):
    """What axe finds on the page as it now stands."""
    if not page.evaluate("'axe' in window"):
        page.evaluate((ROOT / "pwa/node_modules/axe-core/axe.min.js").read_text())
    # Every rule runs. Describing each element that passes would take longer than that.
    found = page.evaluate("axe.run({resultTypes: ['violations']}).then((all) => all.violations)")
    return [
        (violation["id"], [node["html"] for node in violation["nodes"]])
        for violation in found
        if violation["impact"] in ("serious", "critical")
    ]


class Visitors:
    def __init__(self, browser, site, firm, shell=False):
        self.browser, self.site, self.firm, self.shell = browser, site, firm, shell
        self.contexts = []
        self.faults = []

    def visit(self, path="/", role=None, acts_for=None, *, name=None, size=DESK, **options):
        # The device is in another zone than the company, which no screen may show.
        options = {"timezone_id": "America/New_York", "locale": "en-GB"} | options
        on_phone = size["width"] < 600
        context = self.browser.new_context(
            base_url=self.site, viewport=size, has_touch=on_phone, is_mobile=on_phone, **options
        )
        self.contexts.append(context)
        context.on("weberror", lambda fault: self.faults.append(str(fault.error)))
        if self.shell:
            assert "notifications" not in options.get("permissions", ()), "Mark it whole_browser"
            context.add_init_script(_NOT_YET_ASKED)
        if role:
            token = self.firm.token(role, acts_for, name)
            context.add_cookies([{"name": "cloe_session", "value": token, "url": self.site}])
        page = context.new_page()
        page.goto(path)
        return page

    def leave(self):
        for context in self.contexts:
            context.close()
