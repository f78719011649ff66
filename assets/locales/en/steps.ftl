## What a step does. Programs describe it in fixed English phrases, so only other languages need `phrase-…` messages.

step-unnamed = Tool { $tool }
step-skipped = Not simulated: { $reason }
fact-feature = Feature
fact-operation = Operation
fact-size = Size
fact-strategy = Strategy
fact-tool = Tool
fact-stickout = Stick-out
fact-cutting = Feed, speed
fact-removed = Removes
stickout-of = { $has } (needs { $needs })
feed-and-speed = { $feed } at { $rpm } rpm
