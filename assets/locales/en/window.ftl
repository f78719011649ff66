## The top bar

mode-replay = Replay
menu-file = File
open = Open…
reload = Reload
save-job = Save as job…
save-report = Save a report…
save-animation = Save an animation…
save-part = Export the part…
save-stock = Save the stock for the next operation…
saving = Saving…
saved = Saved as { $file }
is-a-lesson = This file is a lesson and would be lost. Choose another name.
not-saved-unchecked = Nothing was saved, as the job has changed and is not checked yet.
recent = Recent files
examples = Examples
shortcuts = Keys
shop-mode = Shop mode
cancel = Cancel
close = Close
close-title = Close milltwin?
close-warning = Some of your work has not been saved yet, and would be lost.
close-stay = Keep working
close-anyway = Close without saving
dismiss = Dismiss

## The gallery

example-bracket = Bearing bracket
example-bracket-about = An ISO 14649 workplan of twelve steps and seven tools, on a vertical machining centre.
example-crash = A tool that is too short
example-crash-about = The holder strikes the stock in the deep pocket. See where, and what stick-out cures it.
example-clamps = Clamps and a slip of the finger
example-clamps-about = A short G-code program with two common mistakes: a rapid through the part, and one through a clamp.
example-groove = An overhanging groove
example-groove-about = An upright tool crashes under the lip. Plan its postures, and it runs clean.
example-swirl = Five axes at once
example-swirl-about = A ball end mill follows curved flutes while the table tilts and turns.

## Loading

loading = Loading…
loading-program = Reading the program…
loading-stock = Building the stock…
loading-motion = Planning the machine's motion…
checking = Checking…
not-checked = Not checked
no-job = No job is open
drop-a-file = Drop a program or a job file here
cannot-load = This job cannot be loaded
cannot-load-hint = Correct the file and it is loaded again by itself, or change the setup.
open-a-file = Open a file…
see-examples = See the examples

## The side panel

cycle-time = Cycle time { $time }
tab-steps = Steps
tab-findings = Findings
tab-setup = Setup
no-findings = Nothing collides, and every move was checked.
more-findings = { $count } more…
notes = Assumptions and notes

## The read-out

readout-work = Tool tip, { $units }
readout-machine = Machine
rapid = Rapid
spindle-off = Spindle off

## The timeline

timeline = Timeline
play = Play
pause = Pause
restart = Back to the start
previous-move = Previous move
next-move = Next move
previous-step = Previous step
next-step = Next step
previous-finding = Previous finding
next-finding = Next finding
speed = Speed
faster = Faster
slower = Slower
stop-on-collision = Stop on collision

## The 3D view

view-3d = 3D view
view = View
fit-work = Fit the part
fit-everything = Whole machine
view-corner = Corner
view-top = Top
view-front = Front
view-right = Right
view-left = Left
view-back = Back
display = Display
part-only = Part only
follow-tool = Follow tool
section = Section
section-at = Section at
section-flip = Flip
measure = Measure
colour-by = Colour
colour-plain = Plain
colour-step = By step
colour-tool = By tool
colour-deviation = Gouge and leftover
colour-needs-target = To see gouges and leftover, choose a target in Setup.
toolpath = Toolpath
path-hidden = Off
path-ahead = Rest of the step
path-whole = Whole program
covers = Machine covers
covers-hidden = Hidden
covers-see-through = See-through
covers-solid = Solid
legend-gouge = Gouge over { $length }
legend-within = Within ±{ $length }
legend-leftover = Leftover over { $length }
surface-uncut = The stock's own surface
surface-cut = Cut by line { $line }
surface-go = Go to this move
measure-title = Measuring
measure-first = Click a point on the part or a fixture.
measure-second = Now click the second point.

## The keys

keys-mouse = Drag to turn the view, and drag with the right button or two fingers to move it. Scroll or pinch to zoom. Click the part to see what cut it; double-click to centre on it.
keys-play = Play or pause
keys-move = Previous or next move
keys-step = Previous or next step
keys-finding = Previous or next finding
keys-ends = Start or end of the program
keys-speed = Slower or faster
keys-views = Corner, top, front, right, left, back
keys-fit = Fit the part, or the whole machine
keys-escape = Close the card, or cancel loading

## The setup form

apply = Apply
revert = Revert
remove = Remove
browse = File…
automatic = Automatic
no-machine = No machine
setup-machine = Machine and mounting
setup-machine-list = Choose a machine
setup-dog-leg = Rapids run axis by axis (dog-leg)
setup-support = The part stands on
support-vice = Vice
support-parallels = Parallels
support-riser = Riser
support-none = Table
setup-origin = Origin from the table's centre
setup-stock = Stock
setup-own-stock = Set the stock here
setup-stock-from-program = It is taken from the program, or assumed.
shape-box = Box
shape-cylinder = Cylinder
shape-from = From
shape-to = To
shape-base = Base
shape-top = Top Z
shape-diameter = Ø
setup-not-applied = Not applied yet: the verdict is on the setup before these changes.
setup-tools = Tools
add-tool = Add a tool
setup-library = Tool library…
tool-kind = Kind
tool-diameter = Diameter
tool-corner = Corner radius
tool-angle = Angle
tool-neck = Neck diameter
tool-flute = Cutting length
tool-stickout = Stick-out
tool-holder = Holder { $number }
tool-holder-top = Diameter at the top
tool-holder-length = Length
setup-fixtures = Fixtures
setup-fixture = Fixture { $number }
add-fixture = Add a fixture
setup-offsets = Work offsets
setup-offsets-about = Where each origin is, in the stock's coordinates.
add-offset = Add { $code }
setup-checks = Checks and control
setup-pitch = Ray pitch
setup-near-miss = Warn closer than
setup-tolerance = Gouge tolerance
setup-target = Target part…
setup-block-delete = Skip blocks that begin with /
setup-wear = G41 and G42 hold wear only
setup-increments = X100 means 0.1 mm

## The file dialog

files-choose = Choose a file
files-save-as = Save as
files-open = Open
files-save = Save
files-replace = Replace
files-exists = exists already. Replace it?
files-working-folder = Working folder
files-hidden = Show hidden files
files-system = Show system files
files-places = Places
files-devices = Devices
files-removable = Removable devices
files-home = Home
files-desktop = Desktop
files-documents = Documents
files-downloads = Downloads
files-selected = File:
files-name = Name:
files-all = All files
files-no-name = Give the file a name
