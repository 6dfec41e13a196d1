/**
 * All that Python sends, which woewidget/chart and ui/payloads write. It holds counts and never rows.
 * A figure that is not defined arrives as null.
 *
 * ## The description of a variable
 *
 * A *stop* is a place where a cut can stand. Each has the running sums of the ordinary values on
 * its left, so the sums of a bin are the difference between those of its two cuts. For levels, the
 * value of a stop is the number of levels on its left.
 *
 * @typedef {object} Sums A few sums over each sample that there is.
 * @property {number[]} training Rows, good weight and bad weight.
 * @property {number[]} [holdout] The same for the hold-out's rows that have an outcome.
 * @property {number[]} [population] The same for all of the hold-out's rows, for PSI.
 * @property {number[]} [model] From the model without this variable. See statistics/model.js.
 * @property {number[]} [card] From a card that stands as it is. See statistics/standing.js.
 *
 * @typedef {object} StopList
 * @property {number[]} values In rising order.
 * @property {string[]} texts
 * @property {number[]} xs From 0 to 1 across the plot.
 * @property {{ [Name in keyof Sums]: number[][] }} sums
 *
 * @typedef {object} Axis The part of the description that an edit seldom changes.
 * @property {"value" | "percentile" | "levels"} mode
 * @property {StopList} stops
 * @property {number[]} round Which stops a drag keeps to, unless fine steps are asked for.
 * @property {[number, string][]} ticks
 * @property {string[] | null} levels From left to right.
 *
 * @typedef {object} Code Missing values, a special code, or the values out of range.
 * @property {string} label
 * @property {string} short
 * @property {number | null} bin The interval or group that it is merged into.
 * @property {number | null} specialBin Or else, which of the bins after those holds it.
 * @property {number} merged 0 if the bin is its own, and else its place among the merges.
 * @property {"nearest" | "worst" | null} rule A rule that picks `bin` afresh for any cuts.
 * @property {Sums} sums
 *
 * @typedef {object} Sample
 * @property {number[]} total The sums of all ordinary values.
 * @property {number[]} unseen The sums of the values that have no bin.
 * @property {[number, number]} padding The good and bad weight added to a single-class bin.
 * @property {number} meanRow The mean weight of a row.
 * @property {[number, number]} meanRows The same for a good and for a bad.
 * @property {[number, number]} effectiveRows The weight that counts as one row in a 95% band.
 *
 * @typedef {object} Variable
 * @property {number} key Its number among the rows.
 * @property {number} revision Counts the states that its bins have been in.
 * @property {string} name
 * @property {string} label
 * @property {number[]} cuts
 * @property {number[]} locked
 * @property {StopList} extraStops The cuts in force, and any better place for the selected one.
 * @property {string[] | null} groupLabels For the cuts in force.
 * @property {Code[]} codes
 * @property {[number, number][]} manual Each table row whose WOE is set by hand, and that WOE.
 * @property {{ [Name in keyof Sums]: Sample }} samples
 * @property {Convention} convention
 * @property {Rules} rules
 * @property {Plot} plot
 * @property {Judged} judged
 * @property {{ iv: number, outline: Outline } | null} pinned
 * @property {PartInModel | null} model
 * @property {Standing | null} standing In place of `model`, while a card stands as it is.
 *
 * @typedef {object} Convention
 * @property {"right" | "left"} closed
 * @property {number} factor WOE is this times ln(good share / bad share).
 * @property {string} formula
 * @property {string} target What counts as bad.
 * @property {boolean} weighted
 * @property {boolean} fractional
 *
 * @typedef {object} Rules
 * @property {boolean} ordered Whether the bins have an order, and so a trend.
 * @property {string | null} trend
 * @property {number} smallShare A bin with less of the weight is flagged as small.
 * @property {number} thinRows A bin with fewer goods or bads is flagged as thin.
 * @property {number} leastWeight What an allowed position leaves in each bin at least.
 * @property {[number, number]} classFloor The good and bad weight that it must exceed there.
 *
 * @typedef {object} Plot The scale of the figure that lies behind the page.
 * @property {"woe" | "rate"} measure The bad rate is in percent.
 * @property {number} low
 * @property {number} high
 * @property {number} bottom The part of the height that lies below `low`.
 * @property {number} width The part of the width that the axis takes.
 * @property {[number, number][]} slots The left and right of each code.
 *
 * @typedef {[number, number, number | null][]} Outline Steps of left, right and height.
 * @typedef {{ kind: string, name: string, text: string, remedy: [string, Message] | null }} Finding
 *
 * @typedef {object} Judged What only the kernel can find, for the cuts in force.
 * @property {number | null} cvIv
 * @property {number} ivChange By the last edit.
 * @property {[number | null, string][]} strengths The word for an IV below each limit.
 * @property {boolean} trusted False for a leak, a suspect or an unusable variable.
 * @property {Finding[]} findings The verdict first.
 * @property {string[]} notes
 * @property {{ iv: number, proven: boolean } | null} best What the optimal method finds.
 * @property {boolean} edited
 * @property {boolean} keep
 * @property {boolean} reviewed
 * @property {string} vouched Who vouches for it and why, if anyone does.
 * @property {number} changes The length of its history.
 *
 * @typedef {[number | null, number | null][]} Ginis In training and on any hold-out: the model's
 *   Gini, and how the last edit changed it.
 *
 * @typedef {object} PartInModel From a full refit on the cuts in force, with no shrinking.
 * @property {string} id
 * @property {boolean} chosen
 * @property {string} fault Why it cannot be in the model.
 * @property {number | null} gain The fall in deviance that it brings.
 * @property {number | null} coefficient
 * @property {number} dispersion
 * @property {{ points: number[], base: number, pdo: number, decimals: number, byHand: number[],
 *   shrunk: { coefficient: number, adjustments: number[] } | null } | null} card If it is in the
 *   card. A shrunk card has a coefficient of its own, and adds some points to each bin. `pdo` is
 *   negative if a higher score is riskier.
 * @property {Ginis} ginis
 *
 * @typedef {object} Standing
 * @property {number[]} scores Those that the card's other variables give.
 * @property {boolean} pooled Whether there were too many, so that each is the mean of a few.
 * @property {number[] | null} points For each bin and for unseen values, if the card has them.
 * @property {number} cutoff
 * @property {number} factor The points for a fall of 1 in the log odds of bad.
 * @property {number | null} offset The score at even odds, if the card has a scale.
 * @property {Ginis} ginis
 * @property {number[] | null} crossed The rows that the last change took in and turned away.
 *
 * ## The work as a whole
 *
 * @typedef {object} Status
 * @property {string} undo The step that Undo would reverse.
 * @property {string} redo
 * @property {string} problem Why the last message was refused.
 * @property {string} news What it did, where that is not plain to see.
 * @property {number} turn Counts the user's actions.
 * @property {string} file The state file.
 * @property {boolean} unsaved
 * @property {string} restorable What an earlier editor left unsaved.
 * @property {string} saveError
 * @property {number | null} conflict The variable that `saveError` asks about; -1 is the model.
 * @property {boolean} modelOn
 * @property {boolean} chance Whether the Chance tab is on show from the start.
 * @property {{ minRows: number, leftOut: number, small: string[], totalsOnly: boolean,
 *   inNotebook: boolean }} [standalone] What a page with no kernel says of itself.
 * @property {boolean} hasHoldout
 * @property {boolean} hasPeriods
 *
 * @typedef {{ name: string, label: string, iv: number | null, cvIv: number | null,
 *   psi: number | null, unstable: boolean, trend: string, verdict: string, note: string,
 *   like: string, r: number | null, codes: string[], keep: boolean, edited: boolean,
 *   reviewed: boolean, woe: number[], apart: number[] }} VariableRow
 *   `iv` is null for a column that was not binned. `like` names a variable that says the same.
 *
 * ## Panels, which are sent only while a page shows them
 *
 * @typedef {{ bins: number, iv: number, trend: string, failed: string[], why: string[] }} Summary
 * @typedef {{ when: string, action: string, reason: string, iv_before: number, iv_after: number,
 *   holdout_gini_before: number | null, holdout_gini_after: number | null,
 *   comment: string }} Change
 * @typedef {{ name: string, id: string, key: number | null }} Named
 * @typedef {{ low: number, high: number, step: number, value: number, chosen: boolean,
 *   ticks: number[], shares: number[][], rates: Record<string, (number | null)[][]>,
 *   calibration: number[][][] }} Cutoff `rates` are at each step, and last at `value`.
 *
 * @typedef {object} ModelScreen
 * @property {Ginis} ginis
 * @property {{ points: number, odds: number, pdo: number, higher: string,
 *   rate: number | null }} scaling
 * @property {string} scale The same in words.
 * @property {boolean} stands Whether the card is kept as it was opened, with nothing fitted.
 * @property {(Named & { coefficient: number | null, p: number | null, wrongSign: boolean,
 *   bins: [string, number, number, string, [number, string] | null][] })[]} terms A bin is its
 *   label, its points, its bar from -1 to 1, any class that it lacks, and if its points are set
 *   by hand, the fitted ones and the reason.
 * @property {(Named & { why: string })[]} leftOut
 * @property {(Named & { gain: number, p: number, wrongSign: boolean,
 *   verdict: string })[]} candidates
 * @property {boolean} shrink
 * @property {string} caveat What the coefficients' p-values or errors are worth.
 * @property {string[]} doubts
 * @property {string[]} notes
 * @property {string} rule How the points follow from the fit.
 * @property {Cutoff | null} cutoff
 *
 * @typedef {{ real: number, draws: { iv: number, xs?: number[], woe?: number[],
 *   rate?: number[] }[] }} Draws The IV that the search finds on the real rows and on each draw.
 *
 * @typedef {object} Panels
 * @property {{ groups: { rate: number | null, levels: [string, number | null, number][],
 *   more: number }[], order: "" | "natural" | "hand", method: string } | null} levels
 * @property {[string, "Passed" | "Advice" | "Failed", string][]} checks
 * @property {{ periods: string[], labels: string[], rates: (number | null)[][],
 *   outcomes: number[][], shares: (number | null)[][], psi: number[], rows: number[],
 *   enoughRows: number, worst: number } | null} stability
 * @property {{ obstacle?: string, cuts?: number[], iv?: number } | null} repair
 * @property {string} code
 * @property {string} changes With no kernel, the code for every variable that was edited.
 * @property {Draws} shuffled
 * @property {Draws} redrawn
 * @property {(Summary & { figures: Record<string, number | null>, labels: string[],
 *   same: boolean })[] | null} compare The pinned version, then the present one.
 * @property {(Change & { number: number })[]} history
 * @property {{ rules: Record<string, any>, present: Summary, methods: (Summary & { name: string,
 *   about: string, error?: string, outline?: Outline })[] }} methods
 * @property {{ codes: string[], common: string[] }} column
 * @property {{ formats: Record<string, Record<string, string>>, dialects: [string, string][],
 *   cells: (string | number)[][], keys: [number, string, boolean][] }} exports
 * @property {string} save A file name that is free.
 * @property {ModelScreen | null} model
 * @property {{ rows: (Change & { key: number })[], more: number }} suggestions
 *
 * ## A lesson
 *
 * @typedef {object} Task See `Task` in woewidget/chart/tasks.py.
 * @property {string} text
 * @property {number | null} key Its variable.
 * @property {Record<string, number>} atLeast
 * @property {Record<string, number>} atMost
 * @property {string | null} trend
 * @property {{ text: string, value: number | null, rows: number }[]} alone
 * @property {string[]} merged The labels of codes.
 * @property {[string, string][]} choices Each with its reply.
 * @property {number | null} answer
 * @property {number[]} hides The variables whose verdicts would give it away.
 * @property {boolean} solvable Whether it has bins to show as a solution.
 * @property {string} why
 *
 * ## A page with no kernel
 *
 * @typedef {object} PageContent
 * @property {Snapshot[]} variables
 * @property {Task[]} tasks
 * @property {number} minRows The rows that lie between two stops at least.
 * @property {number} opened
 * @property {number} leftOut The editor's variables that it lacks.
 *
 * @typedef {Omit<import("./local/layout.js").Layout, "groups"> & { cuts: number[],
 *   groups: number[][] }} SavedLayout For numbers, `cuts` stands for the groups.
 *
 * @typedef {object} Snapshot
 * @property {Variable} variable For the opening bins, without what only an editor has.
 * @property {VariableRow} row
 * @property {Axis | null} axis For numbers.
 * @property {{ lots: string[][], literals: [number, number, string][],
 *   sums: StopList["sums"] } | null} levels A *lot* is a level, or a few rare ones that are counted
 *   together. `literals` has the place and the Python source of any level that is not just its name.
 * @property {Record<"woe" | "rate", Plot>} plots
 * @property {SavedLayout} layout
 * @property {(SavedLayout | null)[]} solutions For each task.
 * @property {string[]} call The arguments of `ww.fit` that no edit changes.
 * @property {{ name: string, dates: boolean, codes: string[] }} literals
 * @property {string[]} small The labels of bins that have fewer rows than `minRows`.
 * @property {Judged["strengths"] | null} ivWords For edited bins, if the verdict was on the bins.
 * @property {boolean} totalsOnly Whether its stops are just the cuts of saved bins.
 * @property {{ shuffled: Draws, redrawn: Draws } | null} chance
 *
 * ## What the page sends
 *
 * @typedef {{ action: string, [detail: string]: unknown }} Message
 * @typedef {(message: Message) => void} Send
 */

export {};
