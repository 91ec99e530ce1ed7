//! auL's grammar.

use lcc_framework::ast::{ExprKind as E, StmtKind as S, *};

use crate::lexer::Token::{self, *};

plex::parser! {
    pub(crate) fn parse(Token, Span);
    (first, last) {
        first.to(last)
    }

    program: Unit {
        items[items] => Unit { items },
    }
    items: Vec<Item> {
        item[item] => vec![item],
        items[list] item[item] => append(list, item),
    }
    item: Item {
        statement[statement] => Item::Statement(statement),
        result[result] Func Id(name) formals[parameters] block[body] End =>
            Item::Function(Function { name, parameters, result: Some(result), body: block(span!(), body), span: span!() }),
    }
    result: TypeExpr {
        array_result[ty] => ty,
        Star result[ty] => ty.pointer().gated("pointers"),
    }
    array_result: TypeExpr {
        basic[ty] => ty,
        array_result[ty] LBrack RBrack => ty.array(None),
    }
    formals: Vec<Parameter> {
        LParen RParen => vec![],
        LParen parameters[list] RParen => list,
    }
    parameters: Vec<Parameter> {
        parameter[parameter] => vec![parameter],
        parameters[list] Comma parameter[parameter] => append(list, parameter),
    }
    parameter: Parameter {
        mode[mode] declarator[(ty, name)] => Parameter { mode, ty, name },
    }
    mode: Option<Mode> {
        => None,
        Val => Some(Mode::Value),
        Ref => Some(Mode::Reference),
        Const => Some(Mode::Constant),
        Res => Some(Mode::Result),
        ValRes => Some(Mode::ValueResult),
        ByName => Some(Mode::Name),
    }

    // `Int *a[2]` declares an array of pointers.
    declarator: (TypeExpr, Ident) {
        pointers[ty] Id(name) => (ty, name),
        declarator[(ty, name)] LBrack exp[size] RBrack => (ty.array(Some(size)), name),
    }
    pointers: TypeExpr {
        basic[ty] => ty,
        pointers[ty] Star => ty.pointer().gated("pointers"),
    }
    basic: TypeExpr {
        basic_name[name] => TypeExpr::named(name),
    }
    initialiser: Option<Expr> {
        => None,
        Assign initial[value] => Some(value),
    }
    initial: Expr {
        exp[value] => value,
        LBrace initials[list] RBrace => Expr::new(span!(), E::List(list)),
    }
    initials: Vec<Expr> {
        initial[value] => vec![value],
        initials[list] Comma initial[value] => append(list, value),
    }

    block: Vec<Stmt> {
        => vec![],
        block[list] statement[statement] => append(list, statement),
    }
    body: Stmt {
        Do block[list] End => block(span!(), list),
    }
    statement: Stmt {
        declarator[(ty, name)] initialiser[value] Semicolon => Stmt::declare(span!(), ty, vec![name], value),
        Local declarator[(ty, name)] initialiser[value] Semicolon =>
            Stmt::new(span!(), S::Declare { ty, names: vec![name], value, hides: true }),
        place[target] Assign exp[value] Semicolon => Stmt::new(span!(), S::Assign(target, value)),
        call[call] Semicolon => Stmt::new(span!(), S::Evaluate(call)),
        write[name] LParen exp[value] RParen Semicolon => Stmt::new(span!(), S::Print(name, vec![value])),
        body[body] => body,
        If choice[choice] => choice,
        While exp[guard] body[body] => Stmt::new(span!(), S::While(guard, body)),
        Repeat block[list] Until exp[guard] Semicolon => Stmt::new(span!(), S::RepeatUntil(block(span!(), list), guard)),
        For Id(variable) Assign exp[start] Comma exp[limit] step[step] body[body] =>
            Stmt::new(span!(), S::Count { variable, start, limit, step, body }),
        Return Semicolon => Stmt::new(span!(), S::Return(None)),
        Return exp[value] Semicolon => Stmt::new(span!(), S::Return(Some(value))),
        Break Semicolon => Stmt::new(span!(), S::Break),
        Continue Semicolon => Stmt::new(span!(), S::Continue),
        BadStatement => Stmt::new(span!(), S::Error),
    }
    choice: Stmt {
        exp[guard] Then block[list] otherwise[other] => Stmt::new(span!(), S::If(guard, block(span!(), list), other)),
    }
    otherwise: Option<Stmt> {
        End => None,
        Else block[list] End => Some(block(span!(), list)),
        ElseIf choice[choice] => Some(choice),
    }
    step: Option<Expr> {
        => None,
        Comma exp[step] => Some(step),
    }

    exp: Expr {
        or[value] => value,
        or[test] Question exp[first] Colon exp[second] =>
            Expr::new(span!(), E::Conditional(test, first, second)).gated("ternary"),
    }
    or: Expr {
        and[value] => value,
        or[left] Or(op) and[right] => Expr::binary(left, op, right),
    }
    and: Expr {
        negation[value] => value,
        and[left] And(op) negation[right] => Expr::binary(left, op, right),
    }
    negation: Expr {
        sum[value] => value,
        sum[left] comparison_op[op] sum[right] => Expr::binary(left, op, right),
        sum[left] comparison_op[op] Not(not) negation[right] => Expr::binary(left, op, Expr::unary(not, right)),
        Not(op) negation[value] => Expr::unary(op, value),
    }
    sum: Expr {
        term[value] => value,
        sum[left] sum_op[op] term[right] => Expr::binary(left, op, right),
    }
    term: Expr {
        power[value] => value,
        term[left] term_op[op] power[right] => Expr::binary(left, op, right),
    }
    power: Expr {
        signed[value] => value,
        signed[left] Power(op) power[right] => Expr::binary(left, op, right),
    }
    signed: Expr {
        concat[value] => value,
        Minus(op) signed[value] => Expr::unary(op, value),
    }
    concat: Expr {
        atom[value] => value,
        concat[left] Concat(op) atom[right] => Expr::binary(left, op, right),
    }
    atom: Expr {
        place[value] => value,
        call[value] => value,
        Hash(op) atom[value] => Expr::unary(op, value),
        Amp place[place] => Expr::new(span!(), E::AddressOf(place)).gated("pointers"),
        Integer(value) => value,
        Floating(value) => value,
        StringLiteral(value) => value,
        CharLiteral(value) => value,
        True => Expr::new(span!(), E::Bool(true)),
        False => Expr::new(span!(), E::Bool(false)),
        Nil => Expr::new(span!(), E::Nil),
        LParen exp[value] RParen => Expr::new(span!(), E::Paren(value)),
        BadExpression => Expr::new(span!(), E::Error),
    }
    place: Expr {
        element[value] => value,
        Star place[pointer] => Expr::new(span!(), E::Dereference(pointer)).gated("pointers"),
    }
    element: Expr {
        Id(name) => Expr::name(name),
        element[array] LBrack exp[index] RBrack => Expr::new(span!(), E::Index(array, index)),
    }
    call: Expr {
        read[name] LParen RParen => Expr::new(span!(), E::Builtin(name, vec![])),
        Id(name) LParen RParen => Expr::new(span!(), E::Call(name, vec![])),
        Id(name) LParen arguments[arguments] RParen => Expr::new(span!(), E::Call(name, arguments)),
    }
    arguments: Vec<Expr> {
        exp[value] => vec![value],
        arguments[list] Comma exp[value] => append(list, value),
    }

    basic_name: Ident { Bool(it) => it, Char(it) => it, Float(it) => it, Int(it) => it, Str(it) => it, Void(it) => it }
    read: Ident { ReadChar(it) => it, ReadFloat(it) => it, ReadInt(it) => it, ReadString(it) => it }
    write: Ident { WriteChar(it) => it, WriteFloat(it) => it, WriteInt(it) => it, WriteString(it) => it }
    comparison_op: Ident { Eq(op) => op, Neq(op) => op, Lt(op) => op, Le(op) => op, Gt(op) => op, Ge(op) => op }
    sum_op: Ident { Plus(op) => op, Minus(op) => op }
    term_op: Ident { Star(op) => op, Divide(op) => op, Mod(op) => op }
}

/// A block has no brackets of its own, and may be empty, so it takes the span of the statement around it.
fn block(span: Span, statements: Vec<Stmt>) -> Stmt {
    Stmt::new(span, S::Block(statements))
}
