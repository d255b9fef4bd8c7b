"""The page over a line that drops, delays and repeats messages, and when nobody touches it."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_dashboard import cost

# Both ends of the screen's own messages pass through `fate`, which gives the delay of each copy that arrives.
_UNRELIABLE = """(fate) => {
  const screen = [...Bokeh.index.all_views()].find((view) => view.model.class_name === "Screen");
  const delays = eval(fate);
  const carry = (way, deliver) => (message) => delays(way).forEach((delay) => setTimeout(deliver, delay, message));
  screen.model.trigger_event = carry("up", screen.model.trigger_event.bind(screen.model));
  screen._event_handlers = screen._event_handlers.map((handler) => carry("down", handler));
}"""
_LISTEN = """() => {
  const send = WebSocket.prototype.send;
  window.keys = [];
  WebSocket.prototype.send = function (text) {
    keys.push(...(text.match(/"key","[^"]+/g) ?? []));
    send.call(this, text);
  };
}"""
_AT_RANDOM = """(() => {
  let state = %d;
  const draw = () => (state = (state * 48271) %% 2147483647) / 2147483647;
  return () => (draw() < 0.25 ? [] : draw() < 0.3 ? [300 * draw(), 600 * draw()] : [200 * draw()]);
})()"""


@pytest.mark.parametrize("lost", [1, 2])
def test_a_lost_reply_is_made_good(visit, lost):
    visitor = visit()
    visitor.page.evaluate(
        _UNRELIABLE, f"(way) => (way === 'down' && (window.n = ~~window.n + 1) === {lost} ? [] : [0])"
    )
    visitor.type("Due date", 12)
    expect(visitor.headline()).to_have_text(cost(due_date=12))
    assert visitor.settle().plots() == visit("?due_date=12").plots() and visitor.page.evaluate("n") >= lost


@pytest.mark.parametrize("seed", [1234567, 7654321])
def test_the_last_value_wins_whatever_happens_on_the_way(visit, seed):
    visitor = visit()
    visitor.page.evaluate(_UNRELIABLE, _AT_RANDOM % seed)
    for due_date, price in [(20, 1), (5, 9), (14, 2), (11, 4)]:
        visitor.type("Due date", due_date)
        visitor.type("Lateness cost", price)
    assert visitor.settle().headline().inner_text() == cost(due_date=11, lateness_cost=4)
    assert visitor.plots() == visit("?due_date=11&lateness_cost=4").plots()


def test_a_page_that_rests_on_a_refusal_does_no_work(visit):
    visitor = visit("?example=time_cost_3&uncertainty=erlang(1,50)&total_resource=25&objective=deadline")
    visitor.type("Due date", 1)
    expect(visitor.page.locator(".problem")).to_be_visible()
    visitor.settle().page.evaluate(_LISTEN)
    visitor.page.wait_for_function("keys.length >= 2")
    assert set(visitor.page.evaluate("keys")) == {'"key","page.pulse'}
