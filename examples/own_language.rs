//! A small language with records, tables, assignment and `return`, analysed from its own AST.

use std::collections::HashMap;

use cfa::build::{Builder, Constructor, Exit, Expr, Variable};
use cfa::{Analysis, Program};

const SOURCE: &str = "\
def save(event): event
def quit(event): event
def button(handler): Button(handler)
ok = button(save)
close = button(quit)
clicked = ok
def click(event): (clicked = ok; clicked.action(event))
menu = {}
menu['save'] = save
menu['open'] = button
def command(name): (if name is 'exit': return quit; menu[name])
command('save')(ok)
export click
";

/// A node has an id, and knows its text. Here it is found by search; a parser would have the range.
struct Node {
    id: u64,
    text: &'static str,
    kind: Box<Kind>,
}

enum Kind {
    Name(&'static str),
    Function(&'static str, Node),
    Call(Node, Node),
    Button(Node),
    Action(Node),
    Assign(&'static str, Node),
    Then(Node, Node),
    Text(&'static str),
    Table,
    Index(Node, Node),
    Store(Node, Node, Node),
    /// `if a is b: c`
    IfSame(Node, Node, Node),
    Return(Node),
}

/// The definitions of `SOURCE`, and the name that it exports.
fn syntax_tree() -> (Vec<(&'static str, Node)>, &'static str) {
    let node = |id, text, kind| Node { id, text, kind: Box::new(kind) };
    let name = |name| node(0, "", Kind::Name(name));
    let function = |id, text, parameter, body| node(id, text, Kind::Function(parameter, body));
    let make = |id, text, handler| node(id, text, Kind::Call(name("button"), name(handler)));

    let action = node(10, "clicked.action", Kind::Action(name("clicked")));
    let dispatch = node(11, "clicked.action(event)", Kind::Call(action, name("event")));
    let select = node(12, "clicked = ok;", Kind::Assign("clicked", name("ok")));
    let record = node(13, "Button(handler)", Kind::Button(name("handler")));
    let text = |text| node(0, "", Kind::Text(text));
    let store =
        |id, line, key, value| node(id, line, Kind::Store(name("menu"), text(key), name(value)));
    let exit = node(20, "return quit", Kind::Return(name("quit")));
    let guard = node(21, "if name is 'exit'", Kind::IfSame(name("name"), text("exit"), exit));
    let lookup = node(22, "menu[name]", Kind::Index(name("menu"), name("name")));
    let method = node(23, "command('save')", Kind::Call(name("command"), text("save")));
    let definitions = vec![
        ("save", function(1, "def save(event): event", "event", name("event"))),
        ("quit", function(2, "def quit(event): event", "event", name("event"))),
        ("button", function(3, "def button(handler): Button(handler)", "handler", record)),
        ("ok", make(4, "button(save)", "save")),
        ("close", make(5, "button(quit)", "quit")),
        ("clicked", name("ok")),
        (
            "click",
            function(6, "def click(event)", "event", node(0, "", Kind::Then(select, dispatch))),
        ),
        ("menu", node(24, "{}", Kind::Table)),
        ("_", store(25, "menu['save'] = save", "save", "save")),
        ("_", store(26, "menu['open'] = button", "open", "button")),
        (
            "command",
            function(7, "def command(name)", "name", node(0, "", Kind::Then(guard, lookup))),
        ),
        ("_", node(27, "command('save')(ok)", Kind::Call(method, name("ok")))),
    ];
    (definitions, "click")
}

struct Translation {
    builder: Builder,
    button: Constructor,
    scope: HashMap<&'static str, Variable>,
    /// Where `return` goes, for each function around the node at hand.
    exits: Vec<Exit>,
}

impl Translation {
    fn expression(&mut self, node: &Node) -> Expr {
        let expr = match &*node.kind {
            Kind::Name(name) => self.builder.read(self.scope[name]),
            Kind::Function(parameter, body) => {
                let (variable, outer) = (self.builder.variable(parameter), self.scope.clone());
                self.scope.insert(parameter, variable);
                self.exits.push(self.builder.exit("return"));
                let (body, exit) = (self.expression(body), self.exits.pop().unwrap());
                let body = self.builder.hidden(|b| b.block(exit, body));
                self.scope = outer;
                self.builder.function(&[variable], body)
            }
            Kind::Call(callee, argument) => {
                let (callee, argument) = (self.expression(callee), self.expression(argument));
                self.builder.call(callee, &[argument])
            }
            Kind::Button(handler) => {
                let handler = self.expression(handler);
                self.builder.record(self.button, &[handler])
            }
            Kind::Action(button) => {
                let button = self.expression(button);
                self.builder.field(button, self.button, 0)
            }
            Kind::Assign(name, value) => {
                let value = self.expression(value);
                self.builder.assign(self.scope[name], value)
            }
            Kind::Then(first, second) => {
                let (first, second) = (self.expression(first), self.expression(second));
                self.builder.sequence(first, second)
            }
            Kind::Text(text) => self.builder.string(text),
            Kind::Table => {
                let missing = self.builder.no_value();
                self.builder.table(missing)
            }
            Kind::Index(table, key) => {
                let (table, key) = (self.expression(table), self.expression(key));
                self.builder.get(table, key)
            }
            Kind::Store(table, key, value) => {
                let [table, key, value] = [table, key, value].map(|part| self.expression(part));
                self.builder.set(table, key, value)
            }
            Kind::IfSame(left, right, then) => {
                let [left, right, then] = [left, right, then].map(|part| self.expression(part));
                let (test, otherwise) =
                    (self.builder.identical(left, right), self.builder.no_value());
                self.builder.branch(test, then, otherwise)
            }
            Kind::Return(value) => {
                let value = self.expression(value);
                self.builder.leave(self.exits[self.exits.len() - 1], value)
            }
        };
        if let Some(start) = SOURCE.find(node.text).filter(|_| node.id != 0) {
            self.builder.set_id(expr, node.id);
            self.builder.at(expr, start..start + node.text.len());
        }
        expr
    }
}

fn translate() -> Result<Program, cfa::Error> {
    let mut builder = Builder::new(SOURCE);
    let button = builder.constructor("Button", 1);
    builder.name_fields(button, &["action"]);
    let mut translation = Translation { builder, button, scope: HashMap::new(), exits: Vec::new() };

    let ((definitions, exported), mut bindings) = (syntax_tree(), Vec::new());
    for ((name, node), line) in definitions.iter().zip(SOURCE.lines()) {
        let value = translation.expression(node);
        let (variable, start) = (translation.builder.variable(name), SOURCE.find(line).unwrap());
        translation.builder.at(variable, start..start + line.len());
        translation.scope.insert(name, variable);
        bindings.push((variable, value));
    }

    // To export a function is to pass it to unknown code. That call is not in the source, so hide it.
    let Translation { mut builder, scope, .. } = translation;
    let root = builder.hidden(|b| {
        let (outside, function) = (b.unknown(), b.read(scope[exported]));
        let export = b.call(outside, &[function]);
        bindings.into_iter().rfold(export, |rest, (variable, value)| b.bind(variable, value, rest))
    });
    builder.finish(root)
}

fn main() -> Result<(), cfa::Error> {
    let program = translate()?;
    let dispatch = program.site_with_id(11).unwrap();
    let quit = program.site_with_id(2).unwrap().value().unwrap();

    // One record stands for both buttons, so 0-CFA thinks that a click may quit.
    let coarse = program.analyze(&Analysis::zero_cfa())?;
    let targets = coarse.call(dispatch.point()).unwrap().targets().clone();
    println!("`{}` may call {targets}", dispatch.text());
    println!("{}", coarse.explain(dispatch.callee().unwrap().point(), &quit)?);
    assert_eq!(targets.names(), ["save", "quit"]);

    // With one call site of context, each call of `button` makes a record of its own.
    let fine = program.analyze(&Analysis::mcfa(1))?;
    let targets = fine.call(dispatch.point()).unwrap().targets().clone();
    println!("\nunder mcfa(1) it calls {targets}, and {} escapes", fine.escapes());
    assert!(targets.functions().map(|function| function.site().id()).eq([Some(1)]));

    // Without strings, `command` may return early, or read any entry of the table.
    let method_call = program.site_with_id(27).unwrap();
    assert_eq!(
        coarse.call(method_call.point()).unwrap().targets().names(),
        ["save", "quit", "button"]
    );
    println!("\n{}", coarse.explain(method_call.callee().unwrap().point(), &quit)?);

    // `tags` knows that the name is 'save', which decides both the `if` and the entry.
    let tagged = program.analyze(&"0cfa+tags".parse()?)?;
    let targets = tagged.call(method_call.point()).unwrap().targets().clone();
    println!("\nunder 0cfa+tags `{}` calls {targets}", method_call.text());
    assert_eq!(targets.names(), ["save"]);
    Ok(())
}
