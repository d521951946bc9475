"""Driving a page as a visitor does."""

import re

from playwright.sync_api import expect


def settle(page):
    """Wait until every open panel shows the current setting."""
    page.wait_for_selector(".answer[aria-busy]", state="attached")  # a lesson may hide it
    expect(page.locator('[aria-busy="true"]')).to_have_count(0)


def in_module(page, name, script):
    """Evaluate `script`, a JavaScript expression in `module`, on one of the page's own modules."""
    return page.evaluate(f"import('/assets/{name}.mjs').then((module) => {script})")


def slider(page, name):
    return page.locator(f'input[type="range"][name="{name}"]').first


def type_in(page, name, text):
    box = page.locator(f'input[type="text"][name="{name}"]:visible').first
    box.fill(text)
    box.press("Enter")


def open_tab(page, tab):
    """`tab` is a key of `TABS`, such as "decide"."""
    page.locator(f"#tab-{tab}").click()
    settle(page)


def unfold(page, panel):
    """Show a panel, by its tab and, in Theory, its fold."""
    tab = page.locator(f"#{panel}").evaluate("panel => panel.closest('[data-tab]').dataset.tab")
    page.locator(f"#tab-{tab}").click()
    if page.locator(f"details#{panel}:not([open])").count():
        page.locator(f"#{panel} > summary").click()
    page.wait_for_selector(f'#{panel}[aria-busy="false"]')


def plot(page, chart, script):
    """Evaluate `script`, a JavaScript expression in `plot`, on a chart once it is drawn."""
    where = f'[data-chart="{chart}"] .js-plotly-plot'
    page.wait_for_selector(f"{where} .main-svg")
    return page.locator(where).evaluate(f"plot => {script}")


def point_at(page, chart, trace, index):
    """Where on the screen a trace's point lies."""
    return plot(
        page,
        chart,
        f"""{{
            const trace = plot._fullData.find((each) => each.name === {trace!r});
            const {{ xaxis, yaxis }} = plot._fullLayout, box = plot.getBoundingClientRect();
            return [box.x + xaxis._offset + xaxis.d2p(trace.x[{index}]),
                    box.y + yaxis._offset + yaxis.d2p(trace.y[{index}])];
        }}""",
    )


def until(page, chart, condition):
    """Wait until `condition`, a JavaScript expression in `plot`, holds for a chart."""
    where = f'[data-chart="{chart}"] .js-plotly-plot'
    page.wait_for_function(
        f"(where) => {{ const plot = document.querySelector(where); return plot?.data && ({condition}); }}",
        arg=where,
    )


def tab_to(page, words):
    """Press Tab until the focus is on something whose text starts with `words`."""
    page.locator(":is(a, button, figure):visible", has_text=re.compile(f"^{words}")).first.wait_for()
    for _ in range(100):
        page.keyboard.press("Tab")
        if page.evaluate("document.activeElement.textContent").startswith(words):
            return
    raise AssertionError(f"Tab never reaches {words!r}")
