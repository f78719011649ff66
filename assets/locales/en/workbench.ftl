mode-workbench = Workbench

## Files

files-choose-several = Choose files (Ctrl+click or Shift+click for several)
files-select-all = Select all
bench-new = New…
bench-open = Open machine…
bench-save = Save
bench-save-as = Save as…
bench-undo = Undo
bench-redo = Redo
bench-unsaved = Unsaved edits
bench-reading = Reading the machine…
bench-still-reading = The machine is still being read. Try again in a moment.
bench-no-machine = No machine is open.
bench-run = Run the job on it
bench-run-other = Run a program…
bench-save-and-run = Save and run
bench-run-faulty = A machine with errors cannot run. Mend them first.
bench-clash = The file has changed on the disk, and you have unsaved edits.
bench-clash-unreadable = The file has changed on the disk and cannot be read: { $cause }
bench-keep-mine = Keep what is shown
bench-take-theirs = Load the file
bench-not-saved = Not saved, because the file has changed on the disk.
bench-confirm = Save the edits to this machine first?
bench-confirm-save = Save them
bench-confirm-discard = Discard them

## A new machine

bench-new-title = New machine
bench-new-bundled = Start from a bundled machine
bench-new-own = Or from its links
bench-new-code = Link code of the new machine
bench-new-meshes = With your own geometry, if you have it
bench-choose-meshes = Choose mesh files…
bench-mesh-count = { $count ->
        [0] STL, OBJ or VRML
        [one] 1 file
       *[other] { $count } files
    }
bench-begin-shapes = Start with simple shapes
bench-begin-meshes = Start with these files
bench-code-1203 = Moving table
bench-code-0123 = Gantry
bench-code-41203 = Fourth axis
bench-code-640213 = Trunnion AC
bench-code-650123 = Swivel table BC
bench-code-012364 = Fork head
bench-bundled-vmc = Vertical machining centre, 3 axes
bench-bundled-vmc-a = Vertical machining centre with a rotary chuck, 4 axes
bench-bundled-gantry-router = Router for sheets, 3 axes
bench-bundled-trunnion-ac = Table on a trunnion, 5 axes
bench-bundled-trunnion-bc = Table on a swivelling arm, 5 axes
bench-bundled-horizontal = Horizontal with a rotary table, 4 axes
bench-bundled-head-head = Portal with a fork head, 5 axes

## Links

bench-link-code = Link code
bench-link-code-about = The units from the workpiece to the spindle: 0 is the base, 1 2 3 move along X Y Z, and 4 5 6 turn about them.
bench-link-code-rule = It needs 0, 1, 2 and 3 once each, and up to two of 4, 5 and 6.
bench-workpiece = Workpiece
bench-spindle = Spindle
bench-add-axis = Add a rotary axis { $axis } under the workpiece
bench-no-unit = No unit
bench-unit-named = Unit { $name }
bench-stray = Not in the chain: { $name }
bench-tab-geometry = Geometry
bench-tab-parts = Parts
bench-tab-unit = Unit
bench-tab-machine = Machine

## A unit

bench-choose-unit = Click a unit in the tree above.
bench-name = Name
bench-motion = Axis
bench-fixed = Base
bench-place = Move towards
bench-towards-work = Workpiece
bench-towards-tool = Spindle
bench-direction = Direction
bench-reverse = Reverse
bench-standard = Standard
bench-standard-about = The way that ISO 841 gives this axis on its side of the base
bench-pivot = Pivot
bench-unit-middle = Unit's middle
bench-limits = Limits
bench-limit-low = Low limit
bench-limit-high = High limit
bench-endless = Endless
bench-home = Home
bench-drawn-at = Drawn at
bench-drawn-at-about = The axis's value in the pose that the geometry shows
bench-speed = Speed
bench-acceleration = Acceleration
bench-reversed-programs = Programs turn it against ISO 841
bench-remove-unit = Remove this unit

## Parts

bench-filter = Find parts
bench-choose-all = All
bench-choose-loose = Unassigned
bench-no-parts = No part is listed. Clear the search, or add geometry.
bench-mixed = Several units
bench-cover = Cover
bench-part-named = Part { $name }
bench-assign = { $count ->
        [one] { $name } moves with
       *[other] These { $count } parts move with
    }
bench-assign-to = Assign to { $name }
bench-is-cover = A cover, which can be hidden
bench-hint-assign = Click parts to choose the unit that they move with.
bench-hint-file = Click a part to place its file.

## Geometry

bench-add-meshes = Add mesh files…
bench-add-box = + Box
bench-add-cylinder = + Cylinder
bench-remove-shapes = Remove all simple shapes
bench-geometry-about = Place the parts as they stand on the machine, with Z along the spindle and the rotary axes at zero.
bench-file-units = File's units
bench-up = Up axis
bench-up-as-machine = As machine
bench-scale = Scale
bench-rotate = Rotate
bench-shift = Shift
bench-same-for-all = Same units and up for all

## The machine

bench-table-centre = Table centre
bench-nose = Spindle nose
bench-pick = Pick a face
bench-pick-pivot = Pick the pivot
bench-pick-table = Pick the table
bench-pick-nose = Pick the nose
bench-pick-pivot-hint = Click a round, flat face that the axis passes through. Its middle is taken.
bench-pick-table-hint = Click the face that carries the work. Its middle and size are taken.
bench-pick-nose-hint = Click the spindle's end face. Its middle is taken.
bench-pick-keys = Shift+click takes the very point. Esc cancels.
bench-take-limits = Take limits from a LinuxCNC INI…
bench-limits-taken = The limits, speeds and accelerations are now those of the INI file.
bench-general = General
bench-title = Title
bench-table = Table
bench-table-x = Size in X
bench-table-y = Size in Y
bench-support = Part stands on
bench-chuck = A bar in a chuck
bench-lift = Its height
bench-max-rpm = Top speed
bench-max-power = Power
bench-max-mrr = Removal rate
bench-control = Control
bench-rapids = Rapids
bench-straight = Straight
bench-dog-leg = Dog-leg
bench-max-feed = Top feed
bench-corner = Corner error
bench-tool-change = Tool change
bench-near-miss = Near miss
bench-touching = Pairs that are never checked
bench-check-again = Check this pair again

## The view and the jog

bench-fit = Fit
bench-show-units = Unit colours
bench-show-axes = Arrows
bench-jog = Jog
bench-jog-axis = Jog { $axis }
bench-go-home = Go home
bench-as-drawn = As drawn
bench-readout = Nose { $point }, tilt { $tilt }°
bench-readout-about = The spindle's nose, seen from the middle of the table

## The check

bench-errors = { $count ->
        [one] 1 error
       *[other] { $count } errors
    }
bench-warnings = { $count ->
        [one] 1 warning to look at.
       *[other] { $count } warnings to look at.
    }
bench-postponed = Clearances are checked once no error is left.
bench-links-right = No errors
bench-searching = Searching the travel for collisions…
bench-unsearched = Clearances not checked
bench-passes = The machine passes
bench-passes-about = No fault, and no collision found within travel.
bench-envelope = Envelope
bench-travel = Travel
bench-daylight = Nose over table
bench-directions = Tool directions
bench-only-z = Along Z only
bench-tilt = Up to { $degrees }° from Z
bench-one-plane = About one axis
bench-share = { $percent }% of all directions
mend-relink = Repair the links
mend-reverse = Reverse it
mend-usual-direction = Use the standard direction
mend-centre-pivot = Use the unit's middle
mend-forget = Drop the name
mend-allow = Never check this pair

## Faults, by their case

fault-missing-base = No unit is the base
fault-missing-base-remedy = Add one, or make a unit the base.
fault-missing-axis = No unit moves along { $a }
fault-missing-axis-remedy = Add one, or give a unit this axis.
fault-doubled-motion = { $a } have the same axis
fault-doubled-motion-remedy = Change the axis of one, or remove it and assign its parts to the other.
fault-bad-link-code = The link code “{ $a }” is not valid
fault-bad-link-code-remedy = It needs 0, 1, 2 and 3 once each, and up to two of 4, 5 and 6.
fault-link-code-mismatch = The link code and the units disagree about { $a }
fault-link-code-mismatch-remedy = A rotary axis needs both its digit and its unit.
fault-missing-spindle = No unit has the spindle
fault-missing-spindle-remedy = It belongs to the last unit of the link code.
fault-spindle-not-last = { $a } has the spindle, but is not last
fault-spindle-not-last-remedy = Move this unit towards the spindle's end, or give the spindle to the last unit.
fault-doubled-spindle = { $a } each have the spindle
fault-doubled-spindle-remedy = It belongs to the last unit of the link code.
fault-unknown-part = No part is called “{ $a }”
fault-unknown-part-remedy = Add the geometry that holds it, or drop the name.
fault-part-in-two-units = { $a } is in the units { $b }
fault-part-in-two-units-remedy = Click here, then choose the unit that it is bolted to.
fault-part-in-no-unit = In no unit: { $a }
fault-part-in-no-unit-remedy = Click each white part, and choose the unit that it moves with.
fault-empty-unit = No parts in { $a }
fault-empty-unit-remedy = A unit without parts can hit nothing. Assign it its parts.
fault-bad-value = The setting { $a } is out of range
fault-bad-value-remedy = Correct it under Machine. Rates and sizes are positive, and only A, B and C can be reversed.
fault-no-limits = { $a } has no limits
fault-no-limits-remedy = Turn Endless off, and give both ends of its travel.
fault-bad-limits = The limits of { $a } are unusable
fault-bad-limits-remedy = Give the low end, then a higher one.
fault-home-outside = The home of { $a } is outside its limits
fault-home-outside-remedy = Move the home within them, or leave it empty.
fault-bad-rate = The speed or acceleration of { $a } is unusable
fault-bad-rate-remedy = Make it a positive number.
fault-bad-drawn-at = { $a } cannot be drawn at this value
fault-bad-drawn-at-remedy = Leave it empty for a rotary axis, and rotate the geometry to zero instead.
fault-no-direction = The direction of { $a } has no length
fault-no-direction-remedy = Give the way that it moves as { $b } grows.
fault-wrong-way-tool = { $a } goes the wrong way
fault-wrong-way-tool-remedy = It carries the spindle, so it moves with the sign of { $b }.
fault-wrong-way-work = { $a } goes the wrong way
fault-wrong-way-work-remedy = It carries the workpiece, so it moves against the sign of { $b }.
fault-wrong-way = { $a } is square to { $b }
fault-wrong-way-remedy = Give the unit another axis, or turn the geometry.
fault-missing-pivot = { $a } has no pivot
fault-missing-pivot-remedy = Pick a face that the axis passes through, or type any point on it.
fault-pivot-far = { $a } turns about a line outside { $b }
fault-pivot-far-remedy = Check the pivot and the geometry's units.
fault-table-far = The table centre is not on { $a }
fault-table-far-remedy = Pick the table's face under Machine, or correct the links.
fault-nose-far = The spindle nose is not on { $a }
fault-nose-far-remedy = Pick the spindle's end face under Machine, or correct the links.
fault-parallel-axes = { $a } are parallel or lie in one plane
fault-parallel-axes-remedy = Give each axis a direction of its own.
fault-left-handed = X, Y and Z are left-handed
fault-left-handed-remedy = Reverse one direction, or exchange the axes of two units.
fault-spins-tool = { $a } only spins the tool
fault-spins-tool-remedy = Put { $a } nearer the workpiece than { $b }.
fault-self-collision = { $a } can hit { $b }
fault-self-collision-remedy = Click to see it. Narrow the limits, or leave it: a run reports any move that goes there.
fault-touching-at-home = { $a } touches { $b } at home
fault-touching-at-home-remedy = A run reports this as a collision. Unless that is by design, correct the home or the geometry.
