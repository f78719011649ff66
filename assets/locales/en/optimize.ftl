## The parts, and what each did

optimize-feeds = Feeds
optimize-passes = Added passes
optimize-air = Air cuts
optimize-links = Links
optimize-holders = Holder splitting
optimize-feeds-done = { $count ->
        [one] 1 line changed
       *[other] { $count } lines changed
    }
optimize-passes-done = { $count ->
        [one] 1 pass added
       *[other] { $count } passes added
    }
optimize-air-done = { $count } removed
optimize-links-done = { $count } lowered
optimize-holders-done = { $count ->
        [one] 1 tool change added
       *[other] { $count } tool changes added
    }
optimize-no-change = nothing to change
optimize-saves = { $changes }, saves { $time }
optimize-costs = { $changes }, takes { $time } more
optimize-finishing-kept = { $percent }% of the cutting is finishing, and its feed was not raised.
optimize-stretch = Lines { $first } to { $last }: T{ $tool } at { $stickout }, loaded as T{ $loaded } (needs { $needed })
optimize-stretch-unreached = Lines { $first } to { $last }: not reached; T{ $tool } needs { $needed }, and is cut with T{ $loaded } at { $stickout }

## Figures

optimize-cycle-time = Cycle time
optimize-feed-time = Time at feed
optimize-peak-rate = Peak removal rate
optimize-peak-force = Peak force
optimize-before = Before
optimize-after = After

## The check

optimize-verified = Simulated again: the same part, and no new finding.
optimize-refused = The result failed its check
optimize-not-simulated = Some of the program is not simulated, so its loads are unknown: { $cause }
optimize-part-differs = The part would differ near { $at }.
optimize-new-finding = There would be a new finding: { $finding }.
optimize-new-remark = The new program would be faulty: { $remark }.
optimize-load-rose = The peak load of T{ $tool } would rise by { $percent }%.
optimize-objected-part = { $cause } It comes from “{ $part }”; try without that.
optimize-assumed-setup = The new feeds rest on an assumed stock or tool. Describe both before you run them on a machine.
optimize-assumed-material = No material is set, so forces are those of the first in the library.
optimize-limit-not-met = Some cuts stay above the limit: their feed is locked, or is down to a tenth already.
optimize-no-length-offset = The program calls up no tool length (G43), so the added tool changes do not either. Unless the control applies it at each change, the new tools will cut at the wrong height.
optimize-subprograms-unchanged = Subprograms in other files are unchanged, and must lie beside the result.

## The window

mode-optimize = Optimize
optimize-title = Make it faster and safer
optimize-feeds-about = Faster where the cut is light, up to each tool's own peak load.
optimize-passes-about = Share out cuts that are too deep.
optimize-air-about = Rapids in place of feed moves that cut nothing.
optimize-links-about = Only as high as the stock and fixtures require.
optimize-holders-about = The shortest stick-out that clears each stretch.
optimize-by-rate = By removal rate
optimize-by-force = By force
optimize-load = Share of peak load
optimize-max-boost = Raise at most
optimize-max-feed = Highest feed
optimize-finishing = Speed up finishing too
optimize-max-depth = Deepest pass
optimize-clearance = Clearance
optimize-stickouts = Stick-outs
optimize-bad-stickouts = Write lengths with commas, such as 25, 40, 60.
optimize-needs-setup = Describe the stock and the tools in Setup before changing the path.
optimize-start = Start
optimize-empty = Choose what to improve, and press Start. The result is simulated again, and your program is never overwritten.
optimize-stale = The choices have changed since this result.
optimize-save = Save…
optimize-play = Play the result
optimize-original = Original
optimize-chart = Removal rate
optimize-rapid = Rapid
optimize-more-stretches = and { $count } more
