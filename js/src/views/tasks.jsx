/** A lesson's tasks, over the chart: what to do, and what is still wrong. */

import { Button, classes, usePage } from "./controls.jsx";

export function Tasks() {
  const page = usePage();
  const { lesson } = page;
  const { tasks, at, done, isElsewhere } = lesson;
  const task = tasks[at];
  const faults = isElsewhere ? [] : lesson.faults;
  const solved = !isElsewhere && !faults.length;
  const reply = task.answer === null ? "" : task.choices[task.answer][1];
  const asked = task.choices.length > 0 && !lesson.picked.has(at);
  return (
    <section class="ww-tasks" aria-label="Tasks">
      <div class="ww-row">
        <strong>{tasks.length > 1 ? "Tasks" : "Task"}</strong>
        {tasks.length > 1 &&
          tasks.map((_, n) => (
            <Button
              look="ww-pill"
              aria-label={`Task ${n + 1}${done.has(n) ? ", done" : ""}`}
              aria-pressed={n === at}
              onPress={() => lesson.open(n)}
            >
              {done.has(n) ? `✓ ${n + 1}` : n + 1}
            </Button>
          ))}
        {!solved && (task.solvable || task.answer !== null) && (
          <Button look="ww-link" onPress={() => lesson.solve()}>
            Show a solution
          </Button>
        )}
        {solved && at + 1 < tasks.length && (
          <Button look="ww-link" onPress={() => lesson.open(at + 1)}>
            Next task
          </Button>
        )}
      </div>
      <div class="ww-row ww-task" data-testid="task">
        <span>{task.text}</span>
        {task.choices.map(([choice], n) => (
          <Button aria-pressed={lesson.picked.get(at) === n} onPress={() => lesson.pick(n)}>
            {choice}
          </Button>
        ))}
      </div>
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: the keyboard must be able to scroll it */}
      <div class="ww-check" role="status" tabIndex={0} data-testid="check" data-done={solved}>
        {isElsewhere ? (
          <Button look="ww-link" onPress={() => lesson.open(at)}>
            Go back to {page.rows[task.key ?? 0].name}, which this task is about
          </Button>
        ) : (
          <>
            <b class={classes(solved ? "ww-ok" : "ww-warned")}>
              {solved ? "✓ Done. " : asked ? "" : "Not yet. "}
            </b>
            {(solved ? [reply, task.why] : faults).join(" ")}
          </>
        )}
      </div>
    </section>
  );
}
