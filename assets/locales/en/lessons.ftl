## The library

mode-lessons = Lessons
lesson-welcome = Learn on a machine that cannot break. The twin checks every task, and your progress is kept.
lesson-open = Open a lesson file…
lesson-start = Start
lesson-continue = Continue
lesson-complete = Complete
lesson-size = Steps: { $steps } · Tasks: { $tasks }
lesson-minutes = About { $minutes } min

## A step

lesson-library = All lessons
lesson-reload = Read the lesson file again
lesson-task = Your task
lesson-back = Back
lesson-next = Next
lesson-skip = Skip
lesson-finish = See the result
lesson-check = Check
lesson-checking = Checking…
lesson-hint = Hint
lesson-hint-number = Hint { $number }
lesson-solution = Show the solution
lesson-again = Start again
lesson-answer = Your answer
lesson-choose-all = Choose all that apply.
lesson-pick = Click it in the 3D view.
lesson-picked = Your choice is painted blue.
lesson-place = Now at line { $line }, in step { $step }.
lesson-editor = The lines that you may change

## What the twin says of an answer

lesson-right = That is right
lesson-wrong = Not yet
lesson-wrong-choice = That is not the answer.
lesson-choices-missing = Right so far, but more of them apply.
lesson-wrong-number = That is not the number.
lesson-not-a-number = Type a plain number, such as 1250 or 0.5.
lesson-wrong-body = That is another part.
lesson-wrong-place = The playback is somewhere else.
lesson-arrived = The machine is at the position.
lesson-not-arrived = Not yet at the position: { $axes }.
lesson-safe = The twin finds no problem.
lesson-same-part = The part is as it should be.
lesson-leftover = Material is left that should be cut.
lesson-leftover-here = Left uncut
lesson-overcut = Material is cut that should stay.
lesson-overcut-here = Cut too far
lesson-other-stock = The stock is not the one of the task.
lesson-unknown-tool = There is no T{ $tool } in this machine.
lesson-use = This task is to be solved with { $word }.
lesson-avoid = This task is to be solved without { $word }.
lesson-too-low = { $label }: this works, but the task asks for more.
lesson-too-high = { $label }: this works, but the task asks for less.
lesson-time = The cycle takes { $time }, and may take { $most }.
lesson-volume = { $removed } mm³ are removed; the goal is { $least } to { $most }.
lesson-cannot-run = This cannot be run: { $cause }

## The panels beside a step

lesson-jog-position = Work coordinates, mm and degrees
lesson-jog-increment = Each press moves by
lesson-link-code = Link code { $code }
lesson-workpiece = From the workpiece…
lesson-tool = …to the tool
lesson-stands = stands still
lesson-slides = slides in { $axis }
lesson-turns = turns in { $axis }
lesson-waypoints = Waypoints: { $count }
lesson-move-rapid = rapid
lesson-move-line = line
lesson-move-arc = arc
lesson-rays = { $axis } rays
lesson-surface = Surface
lesson-pitch = Pitch
lesson-ray-count = Rays in all
lesson-removed = Removed so far
lesson-rays-thinned = There are too many rays to draw, so only some are shown.

## The result

lesson-score = { $passed } of { $tasks } solved
lesson-tasks = Tasks
lesson-passed = Solved
lesson-shown = Solution shown
lesson-not-done = Not solved
lesson-effort = Tries: { $attempts } · Hints: { $hints }
lesson-hand-in = For your teacher
lesson-learner = Your name
lesson-export = Export the result…
lesson-start-over = Start over
lesson-start-over-about = Clears this lesson's result and the learner's name.
