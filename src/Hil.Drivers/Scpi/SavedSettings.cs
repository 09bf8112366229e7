using Hil.Drivers.Connections;

namespace Hil.Drivers.Scpi;

/// <summary>
/// The commands that put back what a driver has changed on an instrument. Each setting is saved once, before its first
/// change. Groups are put back last first, and each group in its own order.
/// </summary>
internal sealed class SavedSettings
{
    private readonly HashSet<string> _names = [];
    private readonly List<string> _commands = [];
    private bool _isSilentOnUnknown;

    public bool IsEmpty => _commands.Count == 0;

    public bool Has(string name) => _names.Contains(name);

    /// <summary>Saves settings whose commands take what their queries give.</summary>
    public async Task SaveAsync(Wire wire, IEnumerable<string> headers, CancellationToken cancellationToken)
    {
        var unsaved = headers.Where(header => !Has(header)).ToArray();
        var commands = new List<string>();
        foreach (var header in unsaved)
        {
            var value = await wire.QueryAsync(header + "?", cancellationToken).ConfigureAwait(false);
            commands.Add($"{header} {value}");
        }

        _names.UnionWith(unsaved);
        _commands.InsertRange(0, commands);
    }

    /// <summary>Saves a setting that the instrument may lack.</summary>
    public async Task SaveIfPresentAsync(Wire wire, string header, CancellationToken cancellationToken)
    {
        if (Has(header) || _isSilentOnUnknown)
        {
            return;
        }

        // A query that fails sends nothing, so one that cannot fail goes before it. If the instrument drops both, the
        // operation times out, and its next attempt does not ask.
        _isSilentOnUnknown = true;
        var reply = await wire.QueryAsync($"*STB?;:{header}?", cancellationToken).ConfigureAwait(false);
        _isSilentOnUnknown = false;
        if (reply.Split(';', 2) is [_, [_, ..] value])
        {
            Add(header, $"{header} {value}");
        }

        _names.Add(header);
        await wire.DrainErrorsAsync(ScpiClient.ErrorQuery, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>
    /// Saves the command that puts a setting back, where that is not simply its header and its value.
    /// </summary>
    public void Add(string name, string command)
    {
        if (_names.Add(name))
        {
            _commands.Insert(0, command);
        }
    }

    /// <summary>Drops them all, for when the instrument's state that they belong to is gone.</summary>
    public void Forget()
    {
        _names.Clear();
        _commands.Clear();
    }

    /// <summary>Sends the saved commands. It goes on past one that is refused, and gives the refusals.</summary>
    public async Task<List<string>> PutBackAsync(Func<string, Task> send)
    {
        var refusals = new List<string>();
        while (_commands is [var command, ..])
        {
            try
            {
                await send(command).ConfigureAwait(false);
            }
            catch (DeviceException refusal)
            {
                refusals.Add(refusal.Problem);
            }

            _commands.RemoveAt(0);
        }

        _names.Clear();
        return refusals;
    }
}
