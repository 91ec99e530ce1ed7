use crate::lexer::Token::{self, *};
use lcc::framework::ast::{ExprKind as E, StmtKind as S, *};

fn number() -> TypeExpr {
    TypeExpr::named(Ident::new("number"))
}

plex::parser! {
    pub(crate) fn parse(Token, Span);
    (first, last) {
        first.to(last)
    }

    program: Unit {
        => Unit::default(),
        program[unit] step[step] => Unit { items: append(unit.items, Item::Statement(step)) },
        program[unit] recipe[recipe] => Unit { items: append(unit.items, Item::Function(recipe)) },
    }
    recipe: Function {
        Recipe Id(name) Open parameters[parameters] Close block[body] Done =>
            Function { name, parameters, result: Some(number()), body, span: span!() },
        Recipe Id(name) Open Close block[body] Done =>
            Function { name, parameters: vec![], result: Some(number()), body, span: span!() },
    }
    parameters: Vec<Parameter> {
        Id(name) => vec![Parameter { mode: None, ty: number(), name }],
        parameters[list] Comma Id(name) => append(list, Parameter { mode: None, ty: number(), name }),
    }
    block: Stmt { Do steps[list] => Stmt::new(span!(), S::Block(list)) }
    otherwise: Stmt { Else steps[list] => Stmt::new(span!(), S::Block(list)) }
    steps: Vec<Stmt> { => vec![], steps[list] step[step] => append(list, step) }
    step: Stmt {
        Take Id(name) Equals sum[value] Stop => Stmt::declare(span!(), number(), vec![name], Some(value)),
        Id(name) Equals sum[value] Stop => Stmt::new(span!(), S::Assign(Expr::name(name), value)),
        call[call] Stop => Stmt::new(span!(), S::Evaluate(call)),
        Say(say) sums[values] Stop => Stmt::new(span!(), S::Print(say, values)),
        Taste(taste) test[test] Stop => Stmt::new(span!(), S::Print(taste, vec![test])),
        Serve sum[value] Stop => Stmt::new(span!(), S::Return(Some(value))),
        If test[test] block[yes] Done => Stmt::new(span!(), S::If(test, yes, None)),
        If test[test] block[yes] otherwise[no] Done => Stmt::new(span!(), S::If(test, yes, Some(no))),
        While test[test] block[body] Done => Stmt::new(span!(), S::While(test, body)),
        BadStatement => Stmt::new(span!(), S::Error),
    }

    test: Expr { sum[value] => value, sum[left] compare[op] sum[right] => Expr::binary(left, op, right) }
    sums: Vec<Expr> { sum[value] => vec![value], sums[list] Comma sum[value] => append(list, value) }
    sum: Expr { term[value] => value, sum[left] add[op] term[right] => Expr::binary(left, op, right) }
    term: Expr { atom[value] => value, term[left] scale[op] atom[right] => Expr::binary(left, op, right) }
    atom: Expr {
        Integer(value) => value,
        StringLiteral(value) => value,
        Id(name) => Expr::name(name),
        call[value] => value,
        Minus(op) atom[value] => Expr::unary(op, value),
        Open test[value] Close => Expr::new(span!(), E::Paren(value)),
        BadExpression => Expr::new(span!(), E::Error),
    }
    call: Expr {
        Id(name) Open Close => Expr::new(span!(), E::Call(name, vec![])),
        Id(name) Open sums[arguments] Close => Expr::new(span!(), E::Call(name, arguments)),
    }
    compare: Ident { Less(op) => op, Greater(op) => op, Equals(op) => op }
    add: Ident { Plus(op) => op, Minus(op) => op }
    scale: Ident { Times(op) => op, Divide(op) => op }
}
