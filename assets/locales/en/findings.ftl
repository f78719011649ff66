## The verdict

verdict-clear = No problems found
verdict-warnings = No collisions, { $count ->
        [one] 1 warning
       *[other] { $count } warnings
    }
verdict-incomplete = Not fully checked: { $count ->
        [one] 1 part
       *[other] { $count } parts
    } left out
verdict-unsafe = Not safe: { $count ->
        [one] 1 problem
       *[other] { $count } problems
    }
nothing-cut = The program cuts no material.
assumed = Assumed: { $list }.
assumed-stock = the stock
assumed-tools = { $tools }
assumed-tool-sizes = some sizes of tools
assumed-machine = the machine
assumed-holding = the work holding
assumed-units = millimetres
assumed-rapids = straight rapids
assumed-cycle-return = G99 in cycles
list-separator = { ", " }

## Bodies and places

body-cutter = the cutter of T{ $tool }
body-shank = the shank of T{ $tool }
body-holder = the holder of T{ $tool }
body-attachment = the attachment on the holder of T{ $tool }
body-part = the machine's “{ $name }”
body-stock = the stock
body-fixture = the fixture “{ $name }”
body-fixture-number = fixture { $number }
body-vice = the vice
place-line = Line { $line }
place-job = The job as a whole

## For each kind of finding: its title, what happened, and what would fix it

remedy = Fix: { $remedy }
rapid-into-stock = Rapid into the stock
rapid-into-stock-what = { $first } runs into { $second } at rapid speed.
rapid-into-stock-remedy = Lift the tool clear before this move, or make it a feed move.
assumed-stock-remedy = Give the real stock first, as this one was only assumed. { $remedy }
spindle-stopped = Cut with the spindle stopped
spindle-stopped-what = { $first } feeds into { $second } while the spindle is not turning.
spindle-stopped-remedy = Start the spindle before this move, with a speed above zero.
shank-collision = Shank hits the stock
shank-collision-what = { $first } rubs on { $second }, above the cutting edges.
shank-collision-remedy = Use a tool that cuts over a greater length, or take shallower passes.
flute-remedy = Use a tool that cuts over more than { $flute }, or take shallower passes.
holder-collision = Holder hits the stock
holder-collision-what = { $first } strikes { $second }.
holder-collision-remedy = Let the tool stick out further, or use a slimmer holder.
stickout-remedy = Let the tool stick out at least { $needed } instead of { $now }, or use a slimmer holder.
fixture-collision = Collision with a fixture
fixture-collision-what = { $first } strikes { $second }.
fixture-collision-remedy = Keep the path clear of the fixture (in a drilling cycle, with G98), or move it.
machine-collision = Collision with the machine
machine-collision-what = { $first } strikes { $second }.
machine-collision-remedy = Check the position on this line. A longer tool or a raised part gives more room.
near-miss = Near miss
near-miss-what = { $first } comes close to { $second }.
near-miss-remedy = Leave more room here, or watch this move on the first part.
overtravel = Beyond the machine's travel
overtravel-limit = The { $axis } axis goes { $excess } beyond its limit of { $limit }.
overtravel-limit-remedy = Check the position on this line, or set the part elsewhere on the table.
overtravel-g53-remedy = This move is in machine coordinates (G53), and on this machine { $axis } runs from { $low } to { $high } there. Check the value's sign, or choose the machine that the program was written for.
overtravel-missing-axis = The program turns { $axis }, and the machine has no such axis.
overtravel-direction = The machine cannot point the tool along ({ $direction }).
overtravel-position = The linear axes lie in one plane here, and cannot reach the point.
overtravel-remedy = Run the program on a machine that has the axes for it.
gouge = Cut into the finished part
gouge-what = The tool cuts { $depth } below the target's surface.
gouge-remedy = Check the depth on this line, and the tool's diameter and length.
short-blank = Stock too small
short-blank-what = The target reaches { $depth } beyond the stock before anything is cut.
short-blank-remedy = Use a larger blank, or check where the stock and the target lie.
overload = Overload
overload-what = T{ $tool } removes { $rate }, and the limit is { $limit }.
overload-force = The force on T{ $tool } is { $value }, and its limit is { $limit }.
overload-power = T{ $tool } takes { $value }, and the spindle's limit is { $limit }.
overload-depth = T{ $tool } cuts { $value } deep, and its limit is { $limit }.
overload-width = T{ $tool } cuts { $value } wide, and its limit is { $limit }.
overload-passes-remedy = Take the cut in more passes.
overload-remedy = Lower the feed to { $percent }% or less, or take a lighter cut.
tool-misuse = Tool misused
misuse-drill = The drill T{ $tool } is fed sideways through the stock, deeper than its point.
misuse-drill-remedy = Draw the drill out before this move, or use an end mill.
misuse-tap = The tap T{ $tool } goes into solid stock.
misuse-tap-remedy = Drill the hole first, in the same place and deeper than the thread.
misuse-backwards = T{ $tool } cuts while the spindle turns counter-clockwise.
misuse-backwards-remedy = Start the spindle with M3, unless the tool is left-handed.
misuse-speed = T{ $tool } is to turn faster than the spindle's limit of { $limit } rpm.
misuse-speed-remedy = Lower the speed, and the feed with it.

wrong-length-offset = Wrong length offset
wrong-length-offset-what = { $cause }.
wrong-length-offset-remedy = Give G43 the H that holds this tool's own length.

doubtful = In doubt
doubtful-what = The real machine may do otherwise than the simulated one: { $cause }
doubtful-remedy = Correct the program, or give the job what is missing. Until then a crash here can go unseen.

unchecked = Not checked
unchecked-what = Part of the program was not simulated: { $cause }
unchecked-remedy = Correct the program, or check this part by other means. What follows it may be wrong too.
