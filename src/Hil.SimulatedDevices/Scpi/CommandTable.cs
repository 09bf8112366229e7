namespace Hil.SimulatedDevices.Scpi;

/// <summary>
/// Finds the handler for a header. Patterns are written as in a manual, such as
/// <c>[SENSe#:]BANDwidth|BWIDth[:RESolution]?</c>, where # allows the suffix 1 and % any suffix.
/// </summary>
internal sealed class CommandTable
{
    private const int MaxCachedHeaders = 1000;

    private readonly List<(string Pattern, Action<ScpiCall> Handler)> _entries = [];
    private readonly Dictionary<string, Action<ScpiCall>> _cache = new(StringComparer.OrdinalIgnoreCase);

    /// <summary>A later pattern takes precedence over an earlier one.</summary>
    public void Add(string pattern, Action<ScpiCall> handler) => _entries.Insert(0, (pattern, handler));

    public void Remove(string prefix) =>
        _entries.RemoveAll(entry => entry.Pattern.StartsWith(prefix, StringComparison.Ordinal));

    /// <exception cref="ScpiException">No pattern matches.</exception>
    public Action<ScpiCall> Find(string header)
    {
        if (_cache.TryGetValue(header, out var cached))
        {
            return cached;
        }

        var handler = Search(header);
        if (_cache.Count < MaxCachedHeaders)
        {
            _cache[header] = handler;
        }

        return handler;
    }

    /// <summary>The pattern with and without each of its optional parts.</summary>
    private static IEnumerable<string> Spellings(string pattern)
    {
        if (pattern.Split('[', 2) is not [var head, var rest] || rest.Split(']', 2) is not [var optional, var tail])
        {
            return [pattern];
        }

        return Spellings(tail).SelectMany(ending => new[] { head + ending, head + optional + ending });
    }

    /// <summary>The error, if any, in taking a header's word for a pattern's node, such as <c>SENSe#</c>.</summary>
    private static int MatchError(string word, string node)
    {
        var takesSuffix = node[^1] is '#' or '%';
        var stem = takesSuffix ? ScpiKeyword.WithoutSuffix(word) : word;
        var keywords = node.TrimEnd('#', '%').Split('|');
        if (!keywords.Any(keyword => ScpiKeyword.Matches(stem, keyword)))
        {
            return ScpiError.UndefinedHeader;
        }

        var isSuffixAllowed = node[^1] != '#' || word[stem.Length..] is "" or "1";
        return isSuffixAllowed ? ScpiError.None : ScpiError.SuffixOutOfRange;
    }

    private Action<ScpiCall> Search(string header)
    {
        ScpiException.ThrowIf(header.EndsWith("??", StringComparison.Ordinal), ScpiError.UndefinedHeader);
        var isQuery = header.EndsWith('?');
        var words = header.TrimEnd('?').Split(':');
        var onlySuffixDiffers = false;
        foreach (var (pattern, handler) in _entries.Where(entry => entry.Pattern.EndsWith('?') == isQuery))
        {
            var spellings = Spellings(pattern.TrimEnd('?')).Select(spelling => spelling.Split(':'));
            foreach (var nodes in spellings.Where(nodes => nodes.Length == words.Length))
            {
                var errors = words.Zip(nodes, MatchError).ToArray();
                if (errors.All(error => error == ScpiError.None))
                {
                    return handler;
                }

                onlySuffixDiffers |= !errors.Contains(ScpiError.UndefinedHeader);
            }
        }

        throw new ScpiException(onlySuffixDiffers ? ScpiError.SuffixOutOfRange : ScpiError.UndefinedHeader);
    }
}
