"""A scheme for six tasks and four agents that meets the lower bound, with 121 operations.

A SAT solver found it. No list of `Step`s can express it, because it chooses the splits of each set
individually. To check it, run:

    counting trace examples/tight.py:tight --tasks 6 --agents 4 --takes costs
"""

import re
from functools import cache

TASKS = "abcdef"
# "ab1+cde2" is the max of two values: {a, b} with one agent, and {c, d, e} with at most two.
SPLITS = """
a1+b1 a1+c1 b1+c1 a1+d1 b1+d1 b1+e1 a1+bc1 ab1+c1 b1+ad1 ab1+d1 a1+cd1 ac1+d1 a1+be1 ab1+e1 c1+ae1
ac1+e1 ad1+e1 bd1+e1 a1+bf1 b1+af1 c1+af1 ac1+f1 b1+cf1 a1+df1 ad1+f1 bd1+f1 e1+af1 ae1+f1 b1+ef1
e1+bf1 a1+bcd1 ab1+cd1 c1+abd1 ac2+bd1 bc2+ad1 abc2+d1 ab2+ce1 c1+abe2 ac1+be1 abc1+e1 a1+bde1
d1+abe1 d1+ace1 ad2+ce1 d1+bce1 bd1+ce1 a1+bcf1 b1+acf2 ab2+cf1 c1+abf1 ac2+bf1 bc2+af1 abc2+f1
a1+bdf1 b1+adf1 b1+cdf1 bc1+df1 bd1+cf1 ae1+bf1 be1+af1 abe2+f1 be1+cf1 a1+bcde2 b1+acde2 ab2+cde1
bc2+ade1 abd2+ce1 acd1+be2 abcd2+e1 bc1+adf2 d1+abcf2 abd2+cf1 cd1+abf2 bc1+aef2 ae1+bcf2 be2+acf1
ce1+abf2 abce2+f1 d1+abef2 ad2+bef1 bd2+aef1 e1+abdf2 be1+adf2 ade2+bf1 abde2+f1 ac2+def1 cd1+aef2
ace2+df1 bd2+cef1 e1+bcdf2 a1+bcdef3 b1+acdef3 ab2+cdef2 c1+abdef3 ac2+bdef2 bc2+adef2 abc2+def2
d1+abcef3 ad2+bcef2 bd2+acef2 abd2+cef2 cd1+abef3 acd2+bef2 bcd2+aef2 abcd3+ef1 e1+abcdf3
ae2+bcdf2 be2+acdf2 abe2+cdf2 ce1+abdf3 ace2+bdf2 bce2+adf2 abce3+df1 de1+abcf3 ade2+bcf2
bde2+acf2 abde2+cf2 cde2+abf2 acde3+bf1 bcde3+af1 abcde3+f1
"""


def tight(cost: list[float], agents: int) -> float:
    if (len(cost), agents) != (1 << len(TASKS), 4):
        raise ValueError("this scheme is for 6 tasks and 4 agents")
    splits = [
        (mask(first), int(i), mask(second), int(j))
        for first, i, second, j in re.findall(r"([a-f]+)(\d)\+([a-f]+)(\d)", SPLITS)
    ]

    @cache
    def value(K1: int, i: int, K2: int, j: int) -> float:
        return max(best(K1, i), best(K2, j))

    @cache
    def best(K: int, most: int) -> float:
        usable = [(K1, i, K2, j) for K1, i, K2, j in splits if K1 | K2 == K and i + j <= most]
        return min([cost[K], *(value(*split) for split in usable)])

    return best(len(cost) - 1, agents)


def mask(tasks: str) -> int:
    return sum(1 << TASKS.index(task) for task in tasks)
