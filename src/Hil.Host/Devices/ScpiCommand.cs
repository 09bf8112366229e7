using System.CommandLine;
using Hil.Core.Input;
using Hil.Drivers;
using Hil.Drivers.Scpi;
using Hil.Host.CommandLine;

namespace Hil.Host.Devices;

/// <summary><c>hil scpi</c>: messages to any SCPI device, and their replies.</summary>
internal sealed class ScpiCommand : Command
{
    private static readonly string[] StatusQueries = ["ERR", "*ESR", "*STB"];

    private readonly Argument<string[]> _messages = new("MESSAGE")
    {
        Description = "Messages, sent in turn.",
        Arity = ArgumentArity.OneOrMore,
    };
    private readonly DeviceArguments _device;

    public ScpiCommand()
        : base("scpi", "Send SCPI messages to a device and print each reply on its own line, a block as hex.")
    {
        _device = new DeviceArguments(this, drivesElements: false);
        Add(_messages);
        SetAction(RunAsync);
    }

    private async Task<int> RunAsync(ParseResult arguments, CancellationToken cancellationToken)
    {
        var terminal = new Terminal(arguments);
        var messages = arguments.GetRequiredValue(_messages);
        var results = new List<MessageResult>();
        Array.ForEach(messages, ScpiSession.Check);
        if (Array.Find(messages, message => message.StartsWith("--", StringComparison.Ordinal)) is { } option)
        {
            throw new InputException($"{UserText.Quote(option)} is not an option of hil scpi. See --help.");
        }

        await using var session = await ScpiSession.OpenAsync(_device.Options(arguments), cancellationToken);
        foreach (var (index, message) in messages.Index())
        {
            try
            {
                var reply = await session.SendAsync(message, cancellationToken);
                results.Add(new MessageResult(message, reply, Error: null));
                if (reply is not null && !terminal.Json)
                {
                    await terminal.Out.WriteLineAsync(UserText.OneLine(reply));
                }
            }
            catch (DeviceException e)
            {
                // The error queue is left alone if the user is about to look at it.
                var asksLater = messages[(index + 1)..].SelectMany(ScpiText.Queries).Any(IsStatusQuery);
                var error = asksLater ? e.Message : await session.ExplainAsync(e, cancellationToken);
                results.Add(new MessageResult(message, Reply: null, error));
                terminal.Progress("error: " + error);
            }
        }

        if (terminal.Json)
        {
            terminal.WriteJson(new { Messages = results });
        }

        return results.TrueForAll(result => result.Error is null) ? ExitCode.Done : ExitCode.Failed;
    }

    private static bool IsStatusQuery(string query) =>
        StatusQueries.Any(word => query.Contains(word, StringComparison.OrdinalIgnoreCase));

    private sealed record MessageResult(string Message, string? Reply, string? Error);
}
