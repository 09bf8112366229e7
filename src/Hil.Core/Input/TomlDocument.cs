using Tomlyn;
using Tomlyn.Parsing;
using Tomlyn.Syntax;
using static System.FormattableString;

namespace Hil.Core.Input;

/// <summary>Parses TOML into <see cref="TomlSection"/>s, keeping the line of every value.</summary>
internal static class TomlDocument
{
    public const int MaxCharacters = 4_000_000;

    public static TomlSection Parse(string text, string source)
    {
        if (text.Length > MaxCharacters)
        {
            throw new InputException(
                Invariant($"{source}: the file has {text.Length} characters; at most {MaxCharacters} are allowed.")
            );
        }

        TomlLimits.Check(text, source);
        var document = ParseSyntax(text, source);
        var root = new TomlSection(source, 1, "");
        AddPairs(root, document.KeyValues);
        foreach (var table in document.Tables)
        {
            var names = Names(table.Name!);
            var line = LineOf(table.Name!);
            var section =
                table is TableArraySyntax
                    ? AppendToTableArray(OpenTable(root, names[..^1], line), names[^1], line)
                    : OpenTable(root, names, line);
            AddPairs(section, table.Items);
        }

        return root;
    }

    private static DocumentSyntax ParseSyntax(string text, string source)
    {
        DocumentSyntax document;
        try
        {
            document = SyntaxParser.Parse(text, source, validate: true);
        }
        catch (TomlException e)
        {
            throw new InputException($"{source}: not valid TOML: {UserText.OneLine(e.Message)}", e);
        }

        if (document.Diagnostics.FirstOrDefault(d => d.Kind == DiagnosticMessageKind.Error) is not { } error)
        {
            return document;
        }

        var seen = text.Split('\n').ElementAtOrDefault(error.Span.Start.Line)?.Trim() ?? "";
        throw new InputException(
            Invariant($"{source}, line {error.Span.Start.Line + 1}: {UserText.Quote(seen)} ")
                + $"is not valid TOML ({UserText.OneLine(error.Message)}). "
                + "Numbers take a decimal point; text and units go in straight quotes."
        );
    }

    private static void AddPairs(TomlSection section, IEnumerable<KeyValueSyntax> pairs)
    {
        foreach (var pair in pairs)
        {
            var names = Names(pair.Key!);
            var owner = OpenTable(section, names[..^1], LineOf(pair.Key!));
            owner.Add(names[^1], Convert(pair.Value!, section.Source, LineOf(pair.Key!), owner.PathOf(names[^1])));
        }
    }

    private static TomlValue Convert(ValueSyntax syntax, string source, int line, string key)
    {
        TomlValue ConvertItem(ArrayItemSyntax item, int index) =>
            Convert(item.Value!, source, Math.Max(line, LineOf(item.Value!)), Invariant($"{key}[{index}]"));

        TomlSection ConvertTable(InlineTableSyntax table)
        {
            var section = new TomlSection(source, line, key);
            AddPairs(section, table.Items.Select(item => item.KeyValue!));
            return section;
        }

        object content = syntax switch
        {
            StringValueSyntax text => text.Value ?? "",
            IntegerValueSyntax integer => (double)integer.Value,
            FloatValueSyntax number => number.Value,
            BooleanValueSyntax flag => flag.Value,
            ArraySyntax array => array.Items.Select(ConvertItem).ToList(),
            InlineTableSyntax table => ConvertTable(table),
            _ => syntax.ToString().Trim(),
        };
        return new TomlValue(source, line, key, content);
    }

    /// <summary>
    /// The table at a dotted path, made if it is absent. In an array of tables the path takes the last one.
    /// </summary>
    private static TomlSection OpenTable(TomlSection section, string[] names, int line)
    {
        foreach (var name in names)
        {
            var value = section.Peek(name);
            if (value is null)
            {
                var path = section.PathOf(name);
                var table = new TomlSection(section.Source, line, path);
                value = section.Add(name, new TomlValue(section.Source, line, path, table));
            }

            var last = value.Content is List<TomlValue> { Count: > 0 } tables ? tables[^1] : value;
            section = last.Table();
        }

        return section;
    }

    private static TomlSection AppendToTableArray(TomlSection parent, string name, int line)
    {
        var array = parent.Peek(name)
            ?? parent.Add(name, new TomlValue(parent.Source, line, parent.PathOf(name), new List<TomlValue>()));
        var tables = array.Content as List<TomlValue> ?? throw array.Error("is given twice");
        var path = Invariant($"{parent.PathOf(name)}[{tables.Count}]");
        var section = new TomlSection(parent.Source, line, path);
        tables.Add(new TomlValue(parent.Source, line, path, section));
        return section;
    }

    private static string[] Names(KeySyntax key) => [Name(key.Key), .. key.DotKeys.Select(part => Name(part.Key))];

    private static string Name(BareKeyOrStringValueSyntax? key) =>
        (key as BareKeySyntax)?.Key?.Text ?? (key as StringValueSyntax)?.Value ?? "";

    private static int LineOf(SyntaxNode node) => node.Span.Start.Line + 1;
}
