"""The moving queue in a real browser."""

import pytest
from playwright.sync_api import expect

import waitfront
from support.browser import in_module, open_tab, type_in
from support.processes import wait_for

CELL = {"servers": 20, "setup_rate": 14, "handover_rate": 8}
STORM = {"load": 2.4, "limit": 2, "replicas": 2, "queue_limit": 4, "timeout": 3, "retries": 2}


def player(page, script):
    """Evaluate `script`, a JavaScript expression in `player`."""
    return in_module(
        page, "features/animation/animation", f"(player => {script})(module.players.get('queue'))"
    )


def watching(visit, path, inputs):
    page = visit(f"{path}?{'&'.join(f'{name}={value}' for name, value in inputs.items())}", moving=True)
    page.wait_for_selector("#queue canvas")
    return page


@pytest.mark.parametrize(("path", "model", "inputs"), [("/cell", "cell", CELL), ("/lps", "lps", STORM)])
def test_after_every_row_it_holds_the_jobs_that_the_events_count(visit, path, model, inputs):
    page = watching(visit, path, inputs)
    seen = player(
        page,
        """{
            player.toggle(false);
            player.strips[0].rewind();
            const { run, picture } = player.strips[0], seen = [];
            while (run.next < 900) {
                picture.step();
                const seated = run.pools.flatMap((pool) => pool.seats).filter(Boolean);
                seen.push([run.lines.flat().length, seated.length]);
            }
            player.refreshPlayback();
            return seen;
        }""",
    )
    run = waitfront.solve(model, "events", **inputs)
    events = run.tables["events"]
    counts = [list(each) for each in zip(events["waiting"], events["in_service"], strict=True)]
    assert len(seen) > 800 and seen == counts[900 - len(seen) : 900]
    share = events["setup_drop_probability" if model == "cell" else "success_probability"][899]
    expect(page.locator("#queue .queue-counters strong").last).to_have_text(f"{share:.1%}")


def test_it_pauses_steps_carries_on_compares_and_follows_the_controls(visit):
    page = watching(visit, "/cell", CELL)
    page.emulate_media(reduced_motion="reduce")
    expect(page.locator("#queue .queue-play")).to_have_text("Play")
    before = player(page, "player.strips[0].run.next")
    page.get_by_role("button", name="Step", exact=True).click()
    expect(page.locator("#queue .queue-told")).to_contain_text("A ")
    assert player(page, "player.strips[0].run.next") == before + 1

    end = player(page, "{ const end = player.strips[0].run.endTime; player.goTo(end); return end; }")
    page.locator("#queue .queue-play").click()
    wait_for(lambda: player(page, "player.now") > end)

    open_tab(page, "theory")
    page.wait_for_timeout(300)
    hidden_at = player(page, "player.now")
    page.wait_for_timeout(300)
    assert player(page, "player.now") == hidden_at
    open_tab(page, "explore")

    page.locator("#queue select").last.select_option("recommended")
    expect(page.locator("#queue canvas")).to_have_count(2)
    type_in(page, "servers", "12")
    expect(page.locator("#queue .queue-name").first).to_contain_text("12")
    expect(page.locator("#queue .stale")).to_have_count(0)


def test_it_stays_on_the_page_while_a_job_makes_the_next_part_of_its_run(visit):
    page = watching(visit, "/cell", CELL)
    page.evaluate(
        """() => {
            const tools = document.querySelector('#queue [data-tools="queue"]');
            window.seen = { job: false, notice: false };
            const look = () => {
                const bar = document.querySelector("#queue .deferred");
                seen.job ||= Boolean(bar);
                seen.notice ||= tools.hidden || Boolean(bar?.checkVisibility());
            };
            new MutationObserver(() => requestAnimationFrame(look)).observe(tools.parentElement, {
                childList: true, subtree: true,
            });
        }"""
    )
    page.locator("#queue .queue-controls select").first.select_option("64")
    page.wait_for_function("seen.job && !document.querySelector('#queue .deferred')")
    assert page.evaluate("seen.notice") is False


def test_a_comparison_outlives_a_reload(visit):
    page = visit()
    page.locator("#queue select").last.select_option("Admit everyone")
    expect(page.locator("#queue canvas")).to_have_count(2)
    page.reload()
    expect(page.locator("#queue .queue-name").last).to_have_text("Admit everyone")


def test_the_timeline_goes_where_it_is_clicked_and_the_run_stops_at_its_end(visit):
    page = visit("/l/03/2")
    panel, timeline = page.locator("#queue-over-time"), page.get_by_role("slider", name="Timeline")
    timeline.wait_for()
    end, width = float(timeline.get_attribute("aria-valuemax")), timeline.bounding_box()["width"]
    for share in (0.6, 0.3, 0.98):
        timeline.click(position={"x": share * width, "y": 10})
        assert float(timeline.get_attribute("aria-valuenow")) == pytest.approx(
            share * end, abs=2 * end / width
        )
    panel.get_by_role("button", name="Play", exact=True).click()
    expect(panel).to_contain_text("The run has ended")
    succeeded = panel.locator(".queue-counters strong").last
    assert f"only {float(succeeded.inner_text().rstrip('%')):.0f}% succeed" in page.inner_text("#lesson")
    panel.get_by_role("button", name="New run").click()
    expect(panel.get_by_role("button", name="Pause")).to_be_visible()
    assert player(page, "module.players.get('queue-over-time').now") < end
