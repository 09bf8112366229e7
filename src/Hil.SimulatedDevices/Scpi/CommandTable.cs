namespace Hil.SimulatedDevices.Scpi;

/// <summary>
/// Finds the handler for a header. Patterns are written as in a manual, such as
/// <c>[SENSe#:]BANDwidth|BWIDth[:RESolution]?</c>, where # allows the suffix 1 and % any suffix.
/// </summary>
internal sealed class CommandTable
{
    private const int MaxRemembered = 1000;

    private readonly List<(string Pattern, Action<ScpiCall> Handler)> _entries = [];
    private readonly Dictionary<string, Action<ScpiCall>> _found = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>
    /// Whether the word is the short form (the capitals) or the long form of the keyword, and nothing between.
    /// </summary>
    public static bool IsForm(ReadOnlySpan<char> word, string keyword) =>
        word.Equals(keyword, StringComparison.OrdinalIgnoreCase)
        || word.Equals(ShortForm(keyword), StringComparison.OrdinalIgnoreCase);

    public static string ShortForm(string keyword) => string.Concat(keyword.Where(c => !char.IsLower(c)));

    /// <summary>A later pattern takes precedence over an earlier one.</summary>
    public void Add(string pattern, Action<ScpiCall> handler) => _entries.Insert(0, (pattern, handler));

    public void Remove(string prefix) =>
        _entries.RemoveAll(entry => entry.Pattern.StartsWith(prefix, StringComparison.Ordinal));

    public Action<ScpiCall> Find(string header)
    {
        if (_found.TryGetValue(header, out var known))
        {
            return known;
        }

        var words = header.TrimEnd('?').Split(':');
        var error = ScpiError.UndefinedHeader;
        foreach (
            var (pattern, handler) in _entries.Where(entry =>
                entry.Pattern.EndsWith('?') == header.EndsWith('?') && !header.EndsWith("??", StringComparison.Ordinal)
            )
        )
        {
            foreach (
                var nodes in Spellings(pattern.TrimEnd('?'))
                    .Select(spelling => spelling.Split(':'))
                    .Where(nodes => nodes.Length == words.Length)
            )
            {
                var verdicts = words.Zip(nodes, Judge).ToArray();
                if (verdicts.All(verdict => verdict == 0))
                {
                    return _found.Count < MaxRemembered ? _found[header] = handler : handler;
                }

                error = verdicts.Contains(ScpiError.UndefinedHeader) ? error : ScpiError.SuffixOutOfRange;
            }
        }

        throw new ScpiException(error);
    }

    private static IEnumerable<string> Spellings(string pattern) =>
        pattern.Split('[', 2) is [var head, var rest] && rest.Split(']', 2) is [var optional, var tail]
            ? Spellings(tail).SelectMany(ending => new[] { head + ending, head + optional + ending })
            : [pattern];

    private static int Judge(string word, string node)
    {
        var stem = node[^1] is '#' or '%' ? word.TrimEnd("0123456789".ToCharArray()) : word;
        if (!node.TrimEnd('#', '%').Split('|').Any(keyword => IsForm(stem, keyword)))
        {
            return ScpiError.UndefinedHeader;
        }

        return node[^1] == '#' && word[stem.Length..] is not ("" or "1") ? ScpiError.SuffixOutOfRange : 0;
    }
}
