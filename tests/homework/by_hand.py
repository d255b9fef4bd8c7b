"""Each topic's answers, from nothing but the printed table and story, by brute force and without the package."""

import math
import re
from functools import cache
from itertools import permutations, product
from statistics import NormalDist


def links(rows):
    return {row["Activity"]: re.findall("[A-Z]", row["Predecessors"]) for row in rows}


def column(rows, name):
    return {row["Activity"]: float(row[name].removesuffix("%") or 0) for row in rows}


def paths(before):
    def ending_at(name):
        return [path + name for other in before[name] for path in ending_at(other)] or [name]

    return [path for name in before if not any(name in own for own in before.values()) for path in ending_at(name)]


def along(path, values):
    return sum(values[name] for name in path)


def length(before, days):
    return max(along(path, days) for path in paths(before))


def late_start(before, days, name):
    tails = [along(path[path.index(name) :], days) for path in paths(before) if name in path]
    return length(before, days) - max(tails)


def cpm(rows, _):
    before, days = links(rows), column(rows, "Duration")
    first, second, *_ = sorted(paths(before), key=lambda path: -along(path, days))
    assert 1 <= along(first, days) - along(second, days) <= 2
    found = {"The project's length": along(first, days), "The critical path": first, "The second longest path": second}
    for name in before:
        early = max(along(path[: path.index(name)], days) for path in paths(before) if name in path)
        late = late_start(before, days, name)
        times = {"early start": early, "early finish": early + days[name], "late start": late, "slack": late - early}
        found |= {f"{name}, {what}": time for what, time in times.items()}
    return found


def pert(rows, story):
    a, m, b = (column(rows, name) for name in ("Optimistic", "Most likely", "Pessimistic"))
    means = {name: (a[name] + 4 * m[name] + b[name]) / 6 for name in a}
    variances = {name: ((b[name] - a[name]) / 6) ** 2 for name in a}
    due = int(re.search(r"day (\d+)", story)[1])
    found = {f"{name}, mean": means[name] for name in a} | {f"{name}, variance": variances[name] for name in a}
    ranked = sorted(paths(links(rows)), key=lambda path: -along(path, means))
    for row, path in zip(("Critical path", "Second longest"), ranked):
        mean, variance = along(path, means), along(path, variances)
        own = {"activities": path, "mean": mean, "variance": variance}
        own["chance"] = NormalDist(mean, variance**0.5).cdf(due)
        found |= {f"{row}, {what}": value for what, value in own.items()}
    assert found["Second longest, chance"] < found["Critical path, chance"]
    return found


def crashing(rows, story):
    before = links(rows)
    names = ("Normal duration", "Crash duration", "Normal cost", "Crash cost")
    days, least, cost, dearest = (column(rows, name) for name in names)
    prices = {name: (dearest[name] - cost[name]) / (days[name] - least[name]) for name in before}
    plans = []
    for cuts in product(*(range(int(days[name] - least[name]) + 1) for name in before)):
        cut = dict(zip(before, cuts))
        price = sum(cost[name] + cut[name] * prices[name] for name in before)
        plans.append((int(length(before, {name: days[name] - cut[name] for name in before})), price))
    direct = {most: min(price for own, price in plans if own <= most) for most in dict(plans)}
    overhead = int(re.search(r"costs (\d+)", story)[1])
    (total, best), (next_total, _), *_ = sorted((price + overhead * own, own) for own, price in direct.items())
    assert total < next_total and best < sorted(along(path, days) for path in paths(before))[-2]
    found = {f"{name}, cost a day": price for name, price in prices.items()}
    found |= {f"{own} days, direct cost": price for own, price in direct.items()}
    return found | {"The length": best, "Its total cost": total}


def markov(rows, _):
    before, means = links(rows), column(rows, "Duration")
    found = {}

    @cache
    def left(done):
        active = [name for name in before if name not in done and done.issuperset(before[name])]
        if not active:
            return 0
        time = (1 + sum(left(done | {name}) / means[name] for name in active)) / sum(1 / means[a] for a in active)
        found[f"With {', '.join(sorted(done)) or 'nothing'} finished, mean time left"] = time
        return time

    assert left(frozenset()) > length(before, means) + 1
    return found | {"The number of states": len(found) + 1, "The critical path's length": length(before, means)}


def fibonacci(rows, story):
    works = column(rows, "Duration")
    due, price = map(int, re.search(r"day (\d+) costs (\d+)", story).groups())

    def cost(**amounts):
        x = {"A": 1, "B": 1} | amounts
        return sum(works[a] * x[a] for a in x) + price * max(0, sum(works[a] / x[a] for a in x) - due)

    found = {"At the start, cost": cost()} | {f"{name} at 1.05, cost": cost(**{name: 1.05}) for name in works}
    chosen = min(works, key=lambda name: cost(**{name: 1.05}))
    low, high, golden = 1, 3, (3 - math.sqrt(5)) / 2
    for step in (1, 2, 3):
        points = {"left": low + golden * (high - low), "right": high - golden * (high - low)}
        costs = {side: cost(**{chosen: x}) for side, x in points.items()}
        found |= {f"Step {step}, {side} point": x for side, x in points.items()}
        found |= {f"Step {step}, {side} cost": own for side, own in costs.items()}
        low, high = (low, points["right"]) if costs["left"] < costs["right"] else (points["left"], high)
    there, heading = min((cost(**{chosen: k / 100}), k / 100) for k in range(100, 301))
    alike = min(cost(A=k / 5000, B=k / 5000) for k in range(5000, 15001))
    assert alike < there
    ends = {"Where the line search is heading": heading, "The cost there": there}
    return found | ends | {"The least cost with one x for both": alike}


def laws(rows):
    found = {}
    for row in rows:
        outcomes = re.findall(r"(\d+): ([\d.]+)", row["Duration"])
        found[row["Activity"], int(row["Resource"])] = [(int(time), float(chance)) for time, chance in outcomes]
    return found


def levels(rows, story):
    law, due = laws(rows), int(re.search(r"day (\d+)", story)[1])
    chances = {}
    for a, b, c in (plan for plan in product((1, 2, 3), repeat=3) if sum(plan) == 5):
        outcomes = product(law["A", a], law["B", b], law["C", c])
        chances[a, b, c] = sum(p * q * r for (s, p), (t, q), (u, r) in outcomes if max(s + t, u) <= due)
    best = max(chances, key=chances.get)
    assert best[2] == 1
    found = {"A = {}, B = {}, C = {}, chance".format(*plan): chance for plan, chance in chances.items()}
    return found | {f"{name}, resource": amount for name, amount in zip("ABC", best)}


def alternative(rows, story):
    law, due = laws(rows), int(re.search(r"day (\d+)", story)[1])
    shares = {row["Activity"]: float(row["Probability"]) for row in rows[2:] if row["Probability"]}
    found, totals, likeliest = {}, {}, {}
    for level in (1, 2):
        pairs = {name: product(law["A", level], law[name, 3 - level]) for name in shares}
        chances = {name: sum(p * q for (s, p), (t, q) in own if s + t <= due) for name, own in pairs.items()}
        totals[level] = sum(chances[name] * shares[name] for name in shares)
        likeliest[level] = chances[max(shares, key=shares.get)]
        row = f"A gets {level}, the others {3 - level}"
        found |= {f"{row}, along {name}": own for name, own in chances.items()} | {f"{row}, in all": totals[level]}
    greedy, best = max(likeliest, key=likeliest.get), max(totals, key=totals.get)
    assert greedy != best
    return found | {"If the likeliest path chooses first, A gets": greedy, "In the best plan, A gets": best}


def levelling(rows, story):
    before, days = links(rows), {name: int(own) for name, own in column(rows, "Duration").items()}
    needs = {row["Activity"]: int(re.sub(r"\D", "", row["Needs"]) or 1) for row in rows}
    workers = int(re.search(r"\d+", story)[0])

    def fits(name, time, starts):
        if any(other not in starts or starts[other] + days[other] > time for other in before[name]):
            return False
        moments = range(time, time + days[name])
        busy = (sum(needs[a] for a in starts if starts[a] <= t < starts[a] + days[a]) for t in moments)
        return all(own + needs[name] <= workers for own in busy)

    def end(starts):
        return max(starts[name] + days[name] for name in starts)

    def in_order(order):
        starts = {}
        for name in order:
            starts[name] = next(time for time in range(100) if fits(name, time, starts))
        return end(starts)

    late = {name: late_start(before, days, name) for name in before}
    starts = {}
    for time, name in product(range(100), sorted(late, key=late.get)):
        if name not in starts and fits(name, time, starts):
            starts[name] = time
    orders = [own for own in permutations(before) if all(own.index(b) < own.index(a) for a in own for b in before[a])]
    best = min(map(in_order, orders))
    assert best < end(starts)
    found = {f"{name}, late start": late[name] for name in late} | {f"{name}, start": starts[name] for name in late}
    return found | {"Under the rule, length": end(starts), "At best, length": best}


def earned_value(rows, story):
    before, today = links(rows), int(re.search(r"day (\d+)", story)[1])
    days, costs, percent, spent = (
        column(rows, name) for name in ("Duration", "Normal cost", "Complete", "Actual cost")
    )
    starts = {a: max(along(path[: path.index(a)], days) for path in paths(before) if a in path) for a in before}

    def planned(time):
        return sum(costs[a] * min(max((time - starts[a]) / days[a], 0), 1) for a in before)

    earned, actual = sum(costs[a] * percent[a] / 100 for a in before), sum(spent.values())
    day = next(day for day in range(100) if planned(day + 1) >= earned)
    reached = day + (earned - planned(day)) / (planned(day + 1) - planned(day))
    now = today + length(before, {a: days[a] * (1 - percent[a] / 100) for a in before})
    assert earned > planned(today) and now > length(before, days)
    found = {"Planned value": planned(today), "Earned value": earned, "Actual cost": actual, "Earned schedule": reached}
    found |= {"SPI": earned / planned(today), "CPI": earned / actual, "SPI(t)": reached / today}
    return found | {"As it was planned, length": length(before, days), "As it now stands, length": now}
