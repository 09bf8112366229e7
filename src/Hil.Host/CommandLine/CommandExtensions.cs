using System.CommandLine;

namespace Hil.Host.CommandLine;

/// <summary>Small additions to System.CommandLine that many commands use.</summary>
internal static class CommandExtensions
{
    /// <summary>The help lists them in this order.</summary>
    public static void AddOptions(this Command command, params IEnumerable<Option> options)
    {
        foreach (var option in options)
        {
            command.Add(option);
        }
    }

    /// <summary>
    /// For a command that computes and awaits nothing. System.CommandLine gives a cancellation token only to an
    /// asynchronous action.
    /// </summary>
    public static void SetBlockingAction(this Command command, Action<ParseResult, CancellationToken> action) =>
        command.SetAction((arguments, token) => Task.Run(() => action(arguments, token), token));

    /// <summary>True if the flag was given, and otherwise null: a flag can switch a setting on, but not off.</summary>
    public static bool? TrueOrNull(this ParseResult arguments, Option<bool> flag) =>
        arguments.GetValue(flag) ? true : null;
}
