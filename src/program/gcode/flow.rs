//! Statements: assignments, branches and loops, in macro B and in O-words.

use super::block::Block;
use super::expression::{Evaluator, Parameter};
use super::interpreter::Interpreter;
use super::lexer::{Lexer, comment_text};
use super::outline::{Keyword, Label, Place};
use crate::diagnostic::{Diagnostic, Result};

/// What becomes of the rest of a line after a statement.
#[derive(PartialEq)]
pub enum Rest {
    Read,
    Skip,
}

impl Interpreter<'_> {
    pub fn statement(&mut self, lexer: &mut Lexer, block: &mut Block) -> Result<Rest> {
        if lexer.eat(b'#') {
            self.assignment(lexer)?;
            return Ok(Rest::Read);
        }
        if lexer.eat_keyword("IF") {
            let holds = self.condition(lexer)?;
            lexer.eat_keyword("THEN");
            return Ok(if holds { Rest::Read } else { Rest::Skip });
        }
        if lexer.peek() == Some(b'O') && !block.is_empty() {
            return Err(Diagnostic::error(
                "bad-gcode",
                "the letter O stands after another word; is it meant as a zero?",
            ));
        }
        if block.is_empty() && (lexer.eat(b'O') || lexer.eat(b':')) {
            return self.o_word(lexer);
        }
        if lexer.eat_keyword("GOTO") {
            let number = Evaluator::new(lexer, self).expression()?.unwrap_or(0.0);
            self.go_to_sequence(number.round() as u32)?;
        } else if lexer.eat_keyword("WHILE") || lexer.eat_keyword("WH") {
            let holds = self.condition(lexer)?;
            let label = lexer.eat_keyword("DO").then(|| loop_label(lexer)).ok_or_else(|| lexer.unexpected("DO"))??;
            let end = self.partner(&label, &[Keyword::EndWhile], true)?.1;
            if !holds {
                self.calls.jump_past(end);
            }
        } else if lexer.eat_keyword("DO") {
            loop_label(lexer)?;
        } else if lexer.eat_keyword("END") {
            self.calls.next = self.partner(&loop_label(lexer)?, &[Keyword::Do], false)?.1;
        } else if lexer.eat(b'%') {
            self.finished |= self.calls.closes_tape();
        } else if lexer.eat(b'$') {
            self.grbl_command(lexer.rest().trim())?;
        } else if let Some(name) = program_name(lexer) {
            block.program_name = Some(name);
            return Ok(Rest::Read);
        } else if !["DPRNT", "BPRNT", "POPEN", "PCLOS", "SETVN"].iter().any(|word| lexer.eat_keyword(word)) {
            return Err(lexer.unexpected("a G-code word such as X1.5"));
        }
        Ok(Rest::Skip)
    }

    fn condition(&mut self, lexer: &mut Lexer) -> Result<bool> {
        Ok(Evaluator::new(lexer, self).expression()?.is_some_and(|value| value != 0.0))
    }

    fn assignment(&mut self, lexer: &mut Lexer) -> Result<()> {
        let parameter = Evaluator::new(lexer, self).parameter()?;
        lexer.expect(b'=')?;
        let value = Evaluator::new(lexer, self).expression()?;
        if parameter == Parameter::Numbered(3000) && self.dialect.is_fanuc_like() {
            let text = Some(lexer.rest().trim()).filter(|rest| rest.starts_with('(')).map_or("", comment_text);
            let message = format!("the program stops itself with macro alarm {}: {text}", value.unwrap_or(0.0));
            return Err(Diagnostic::error("program-alarm", message));
        }
        self.variables.assigned.push((parameter, value));
        Ok(())
    }

    fn grbl_command(&mut self, command: &str) -> Result<()> {
        match command.bytes().next().map(|letter| letter.to_ascii_uppercase()) {
            Some(b'H') => return self.home_all(self.machine_zero(), true),
            Some(b'J') => self.not_simulated("$J", "a jog"),
            _ => self.recorder.say("unknown-code", '$', Diagnostic::warning, || {
                "GRBL's `$` commands set up the control, and are passed over".into()
            }),
        }
        Ok(())
    }

    pub fn go_to_sequence(&mut self, number: u32) -> Result<()> {
        self.calls.next = self.calls.sequence(number)?;
        Ok(())
    }

    fn partner(&mut self, label: &Label, wanted: &[Keyword], forward: bool) -> Result<(Keyword, Place)> {
        self.calls.nearest(label, wanted, forward).ok_or_else(|| {
            let missing = match (label, wanted[wanted.len() - 1]) {
                (Label::Loop(number), Keyword::EndWhile) => format!("END{number}"),
                (Label::Loop(number), _) => format!("DO{number}"),
                (_, keyword) => format!("{label} {}", keyword.text()),
            };
            let side = if forward { "after" } else { "before" };
            Diagnostic::error("missing-label", format!("there is no `{missing}` {side} this line"))
        })
    }

    fn skip_past(&mut self, label: &Label, wanted: &[Keyword]) -> Result<()> {
        let end = self.partner(label, wanted, true)?.1;
        self.calls.jump_past(end);
        Ok(())
    }

    fn o_word(&mut self, lexer: &mut Lexer) -> Result<Rest> {
        let label = match lexer.peek() {
            Some(b'[' | b'#') => Evaluator::new(lexer, self).operand()?.map(|number| Label::Number(number as u32)),
            _ => Label::read(lexer),
        };
        let Some(label) = label else {
            // Some posts put a name where the program's number belongs.
            let is_heading = self.recorder.path.waypoints.is_empty();
            return if is_heading { Ok(Rest::Skip) } else { Err(lexer.unexpected("a number after the letter O")) };
        };
        match Keyword::read(lexer) {
            Some(keyword) => self.keyword(&label, keyword, lexer)?,
            None => self.program_heading(&label)?,
        }
        Ok(Rest::Read)
    }

    fn keyword(&mut self, label: &Label, keyword: Keyword, lexer: &mut Lexer) -> Result<()> {
        use Keyword::*;
        const LOOP_ENDS: [Keyword; 3] = [While, EndRepeat, EndWhile];
        let seeking_branch = std::mem::take(&mut self.calls.seeking_branch);
        match keyword {
            Sub => self.skip_past(label, &[EndSub])?,
            Call => return self.call_subroutine(label, lexer),
            EndSub | Return => return self.leave_subroutine(lexer),
            ElseIf | Else if !seeking_branch => self.skip_past(label, &[EndIf])?,
            If | ElseIf => {
                if !self.condition(lexer)? {
                    self.calls.next = self.partner(label, &[ElseIf, Else, EndIf], true)?.1;
                    self.calls.seeking_branch = true;
                }
            }
            Else | EndIf | Do => {}
            While => match (self.condition(lexer)?, self.calls.nearest(label, &[Do, While], false)) {
                (true, Some((Do, start))) => self.calls.next = start,
                (false, Some((Do, _))) => {}
                (true, _) => drop(self.partner(label, &[EndWhile], true)?),
                (false, _) => self.skip_past(label, &[EndWhile])?,
            },
            EndWhile => self.calls.next = self.partner(label, &[While], false)?.1,
            Repeat => {
                let count = Evaluator::new(lexer, self).bracketed()?.unwrap_or(0.0).round();
                let end = self.partner(label, &[EndRepeat], true)?.1;
                self.calls.repeats().insert(end.offset, count as u64);
                self.calls.next = end;
            }
            EndRepeat => {
                let (start, here) = (self.partner(label, &[Repeat], false)?.1, self.calls.here.offset);
                if let Some(left) = self.calls.repeats().get_mut(&here).filter(|left| **left > 0) {
                    *left -= 1;
                    self.calls.jump_past(start);
                }
            }
            Break => self.skip_past(label, &LOOP_ENDS)?,
            Continue => self.calls.next = self.partner(label, &LOOP_ENDS, true)?.1,
        }
        lexer.by_ref().for_each(drop);
        Ok(())
    }
}

fn loop_label(lexer: &mut Lexer) -> Result<Label> {
    lexer.number().map(|(number, _)| Label::Loop(number as u32)).ok_or_else(|| lexer.unexpected("the loop's number"))
}

/// `<name>` or `"name"`.
fn program_name(lexer: &mut Lexer) -> Option<String> {
    lexer.name().or_else(|| {
        let (name, _) = lexer.rest().strip_prefix('"')?.split_once('"')?;
        lexer.skip_bytes(name.len() + 2);
        Some(name.to_ascii_lowercase())
    })
}
