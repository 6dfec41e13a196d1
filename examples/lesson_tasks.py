"""The tasks of each lesson, with their answers. It is for teachers to adapt, not for students."""

import numpy as np
import pandas as pd

from woewidget import Task

QUICKSTART = [
    Task(
        "The chart has one cut, at 60. Drag its handle until the IV at the top is at least 0.07.",
        "ltv",
        at_least={"iv": 0.07},
        at_most={"bins": 2},
        solution={"cuts": [95]},
        why="A cut near 95 leaves two large bins whose bad rates are far apart. The small curve "
        "under the chart shows the IV of each position.",
    ),
    Task(
        "Reach an IV of 0.25 and stay monotonic, which means that risk only rises or only falls "
        "from left to right. Move the cuts, or add some.",
        "bureau_score",
        at_least={"iv": 0.25},
        trend="monotonic",
        solution={"cuts": [625, 690, 745]},
        why="Cuts belong where the loans are. Few lie beyond a cut that is far out.",
    ),
    Task(
        "Make just two groups of purposes, with an IV of at least 0.07. The cuts between "
        "groups are called boundaries. Select one, and press Remove.",
        "purpose",
        at_least={"iv": 0.07},
        at_most={"bins": 2},
        solution={"groups": [["home improvement", "car", "education", "wedding"]]},
        why="The purposes stand in order of risk, so one boundary in the middle parts the safe "
        "from the risky.",
    ),
]

WOE_AND_IV = [
    Task(
        "Which bin tells a lender least about a customer?",
        choices={
            "Bin 1": "Its line is far from 0. Goods and bads fall in it at very different rates.",
            "Bin 3": "Its WOE is nearly 0.",
            "Bin 6": "It is small, but is it like the average? Click it, and open Explain.",
            "Bin 7": "Not knowing the age says something too. Look for the line nearest to 0.",
        },
        answer="Bin 3",
        why="It holds about the same share of the goods as of the bads, so being in it is no "
        "evidence either way.",
    ),
    Task(
        "Remove two cuts, and keep the IV at 0.65 or more. To remove one, select its handle and "
        "press Remove.",
        "age",
        at_least={"iv": 0.65},
        at_most={"bins": 5},
        solution={"cuts": [26, 29, 35]},
        why="The cuts at 22 and 44 cost least, because each parts two bins of similar WOE.",
    ),
    Task(
        "Remove every cut. Where does the IV that is left come from?",
        "age",
        at_most={"bins": 2},
        choices={
            "Rounding": "It is small, but it is real. Read the IV column of the table.",
            "Missing ages": "Customers of unknown age are a little riskier than the rest.",
            "The oldest": "They are now in one bin with all other ages.",
        },
        answer="Missing ages",
        solution={"cuts": []},
    ),
]

_LUCKY_CUTS = [0.58, 0.69, 0.78, 0.88, 1.02, 1.28, 1.46]
OVERFITTING = [
    Task(
        "This variable is pure noise. Push its IV past 0.1 all the same: click a wide bin and "
        "press Split, again and again, and ignore the warnings.",
        "noise",
        at_least={"iv": 0.1},
        solution={"cuts": _LUCKY_CUTS},
        why="Narrow bins pick out the lucky and the unlucky stretches. Any column has some.",
    ),
    Task(
        "The dotted lines and the Hold-out figures are for loans that you did not cut on. What do "
        "they say of such bins?",
        "noise",
        choices={
            "They hold": "Compare the hold-out's IV, over the chart, with your own.",
            "They reverse": "A reversal would need dotted lines far from 0, on the other side.",
            "They mean nothing": "On other loans, every bin's WOE is near 0.",
        },
        answer="They mean nothing",
        at_least={"iv": 0.1},
        solution={"cuts": _LUCKY_CUTS},
        why="Your IV described the luck of this sample.",
    ),
    Task(
        "ltv does matter. With at most four bins and a monotonic trend, reach a hold-out Gini of "
        "0.17.",
        "ltv",
        at_least={"holdout_gini": 0.17},
        at_most={"bins": 4},
        trend="monotonic",
        solution={"cuts": [80, 95, 110]},
        why="A few wide bins with a steady trend carry over to other loans.",
    ),
]

SPECIAL_AND_MISSING = [
    Task(
        "Two codes are hiding in this column: numbers that are not really months. Find them, and "
        "give each a bin of its own. The bars and the grey line show where. Add a cut "
        "nearby, and then try Split.",
        "months_at_job",
        alone=[998, 999],
        solution={"cuts": [980, 998]},
        why="No one has held a job for 83 years. 998 and 999 are codes, and one is safe while the "
        "other is risky.",
    ),
    Task(
        "Some applicants have no bureau score. Click their bin, and merge it into the bin where "
        "that costs least, keeping an IV of at least 0.28.",
        "bureau_score",
        at_least={"iv": 0.28},
        at_most={"bins": 6},
        merged=["missing"],
        solution={"cuts": [623, 660, 693, 730, 774], "merge": {"missing": 1}},
        why="Bin 2 has nearly the same bad rate. To fill the gaps with a high score would cost a "
        "quarter of the IV.",
    ),
]

CATCHING_ERRORS = [
    Task(
        "Bin 4 has no bads, yet the chart gives it a WOE. Click it and open Explain. Where does "
        "that WOE come from?",
        choices={
            "From bin 3": "That was the mistake above. Compare the two WOEs in the table.",
            "From the counts alone": "The counts alone would divide by 0. Read the fourth step.",
            "From smoothing": "Half a good and half a bad are added, so that the ratio exists.",
        },
        answer="From smoothing",
    ),
    Task(
        "Mend it with a real merge. Keep four bins, Missing included, and let each range of ages "
        "hold 15% of the rows.",
        "age",
        at_least={"bins": 4, "share": 0.15},
        solution={"cuts": [10, 20]},
        why="Bins 3 and 4 together have 17 goods and 3 bads. Their WOE is worked out afresh, and "
        "is below 0, although bin 3 alone was above it.",
    ),
]

SCREENING = [
    Task(
        "A card with fewer bins is easier to explain. Bring Seniority down to four, keep its "
        "trend, and keep a hold-out Gini of 0.38.",
        "Seniority",
        at_least={"holdout_gini": 0.38},
        at_most={"bins": 4},
        trend="decreasing",
        solution={"cuts": [2, 7, 14]},
        why="Half the bins keep most of the Gini.",
    ),
    Task(
        "Both cheap and dear purchases are risky. Show that valley in the bad rate, which is a "
        "hill in WOE, with three bins that each hold at least 10% of the loans.",
        "Price",
        at_least={"share": 0.1, "iv": 0.03},
        at_most={"bins": 3},
        trend="valley",
        solution={"cuts": [1000, 1349]},
        why="A monotonic rule would lose one of the two sides.",
    ),
    Task(
        "One of these has no place in any card, whatever its IV. Open each in the list. Which?",
        choices={
            "Debt": "It is weak, but it is a fact about the applicant.",
            "Marital": "The law may restrict it, but it is a fact about the applicant.",
            "rownames": "It only numbers the rows.",
        },
        answer="rownames",
    ),
]

LOSS_MODELS = [
    Task(
        "Here each loan's loss is a share from 0 to 1. If a bin's bad rate is 30%, what does that "
        "mean? Click a bin, and read Explain.",
        choices={
            "30% of its loans defaulted": "All of these loans have defaulted already.",
            "30% of its loans lost everything": "A loan that loses a little counts too.",
            "Its loans lost 30% on average": "Each loan counts as that share of a bad.",
        },
        answer="Its loans lost 30% on average",
    ),
    Task(
        "Make three bins in which the mean loss rises, each with at least a quarter of the loans.",
        "ltv",
        at_least={"bins": 3, "share": 0.25},
        at_most={"bins": 3},
        trend="increasing",
        solution={"cuts": [0.5, 0.8]},
        why="The higher the loan is against the house's value, the less the sale recovers.",
    ),
]


def disguised(loans: pd.DataFrame) -> pd.DataFrame:
    """The three fields of the next two tasks."""
    return pd.DataFrame(
        {
            "field_1": loans["ltv"],
            "field_2": np.random.default_rng(2).integers(0, 200, len(loans)),
            "field_3": loans["collection_fee"],
            "bad": loans["bad"],
        }
    )


LEAKS_AND_NOISE = [
    Task(
        "Open each of the three fields in the list. Which is the leak, recorded after the loan "
        "went bad?",
        choices={
            "field_1": "Its risk changes gradually, and every bin has both goods and bads.",
            "field_2": "A leak looks too good. This one hardly tells goods from bads.",
            "field_3": "It is the collection fee.",
        },
        answer="field_3",
        why="Above 0, every single loan is bad. Nothing known in advance is that certain.",
    ),
    Task(
        "Which is noise? For each field, open Chance and shuffle the target twenty times.",
        choices={
            "field_1": "No shuffle comes near its IV.",
            "field_2": "Shuffled targets often give as much IV as the real one.",
            "field_3": "It is useless for new loans, but its link to the target is no accident.",
        },
        answer="field_2",
    ),
]

LAST_YEARS_CARD = [
    Task(
        "The solid lines are last year's WOE, and the dotted lines are this year's. Which "
        "applicants have become much riskier?",
        "bureau_score",
        choices={
            "The lowest scores": "They were risky already. Look for a dotted line far below.",
            "The highest scores": "Their dotted line is close to their solid one.",
            "Those with no score": "Their dotted line lies far below last year's band.",
        },
        answer="Those with no score",
    ),
    Task(
        "Click their bin, and merge it into the bin that it is most like this year, going by the "
        "dotted lines. Keep a hold-out Gini of 0.3.",
        "bureau_score",
        at_least={"holdout_gini": 0.3},
        merged=["missing"],
        solution={"cuts": [620, 660, 700, 750], "merge": {"missing": 0}},
        why="They now belong with the lowest scores. A card can do better still, by changing only "
        "their points.",
    ),
]
