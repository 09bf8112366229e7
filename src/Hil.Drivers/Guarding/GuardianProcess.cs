using System.Runtime.InteropServices;
using System.Text.Json;
using Hil.Core.Input;

namespace Hil.Drivers.Guarding;

/// <summary>
/// The child process that an <see cref="RfGuardian"/> starts. It reads a source from each line of its input, and talks
/// to none while the parent lives. The system ends that input when the parent ends, however that happens, and the
/// sources are then switched off.
/// </summary>
internal static class GuardianProcess
{
    public const string Acknowledgement = "guarded";
    public const string Dismissal = "dismissed";

    public static async Task<int> RunAsync(DriverRegistry drivers)
    {
        var signals = Detach();
        try
        {
            var sources = ReadSources(drivers);
            var outcomes = await Task.WhenAll(sources.Select(source => Task.Run(() => SwitchOffAsync(source))))
                .ConfigureAwait(false);
            return outcomes.All(isSafe => isSafe) ? 0 : 1;
        }
        finally
        {
            Array.ForEach(signals, signal => signal.Dispose());
        }
    }

    /// <summary>
    /// Leaves the parent's terminal and process group, and ignores the signals that ask a process to end.
    /// </summary>
    private static PosixSignalRegistration[] Detach()
    {
        if (!OperatingSystem.IsWindows())
        {
            // It fails only in a process that leads a group already.
            _ = StartSession();
        }

        PosixSignal[] signals = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP, PosixSignal.SIGQUIT];
        return Array.ConvertAll(signals, signal =>
            PosixSignalRegistration.Create(signal, context => context.Cancel = true)
        );
    }

    /// <summary>Waits for the parent's end, and gives the sources that it may have left on.</summary>
    private static List<GuardedSource> ReadSources(DriverRegistry drivers)
    {
        using var input = new StreamReader(Console.OpenStandardInput());
        var sources = new List<GuardedSource>();
        while (input.ReadLine() is { } line)
        {
            if (line == Dismissal)
            {
                return [];
            }

            try
            {
                var source = GuardedSource.Parse(line);
                var options = source.Options with { Drivers = drivers };
                // A driver that is missing here has to show now, and not when it is needed.
                drivers.Choose(source.Kind, options);
                sources.Add(source with { Options = options });
                TryWriteLine(Console.Out, Acknowledgement);
            }
            catch (JsonException) when (input.EndOfStream)
            {
                // The parent died in mid-line, and so before that source could go on.
            }
        }

        return sources;
    }

    private static async Task<bool> SwitchOffAsync(GuardedSource source)
    {
        try
        {
            var isOurs = await EmergencyStop.RunAsync(source).ConfigureAwait(false);
            var outcome = isOurs ? "was switched off" : "was left to the hil process that has taken it since";
            TryWriteLine(Console.Error, $"{source.Options.Name} {outcome}, after the process that used it had died.");
            return true;
        }
        catch (Exception e)
        {
            // Whatever a driver throws must not keep the other sources on.
            var cause = e is OperationCanceledException or TimeoutException ? "It did not answer in time." : e.Message;
            TryWriteLine(
                Console.Error,
                $"warning: {source.Options.Name} may still be on; switch it off by hand. {cause}"
            );
            return false;
        }
    }

    private static void TryWriteLine(TextWriter writer, string line)
    {
        try
        {
            writer.WriteLine(UserText.OneLine(line));
        }
        catch (IOException)
        {
            // The terminal has gone with the parent.
        }
    }

    [DllImport("libc", EntryPoint = "setsid")]
    private static extern int StartSession();
}
