using System.ComponentModel;
using System.Diagnostics;
using System.Reflection;
using Hil.Core.Input;
using Hil.Drivers.Bridges;
using Hil.Drivers.Connections;
using Hil.Drivers.Receivers;
using Microsoft.Extensions.Logging;

namespace Hil.Drivers.Guarding;

/// <summary>
/// Has a second process switch sources off if this one ends without disposing it. Give it to
/// <see cref="DeviceOptions.Guardian"/>: the process starts when the first generator, network analyser or fleet is
/// opened. Dispose it after the devices.
/// </summary>
/// <param name="command">
/// The program and its arguments: <c>hil guard</c>, or any that calls <see cref="ServeAsync"/>.
/// </param>
/// <param name="logger">Is warned if the process cannot start, or ends early.</param>
public sealed class RfGuardian(IReadOnlyList<string> command, ILogger logger) : IAsyncDisposable
{
    private const string IsGuardianVariable = "HIL_IS_GUARDIAN";
    private static readonly TimeSpan StartDeadline = TimeSpan.FromSeconds(30);
    private static readonly TimeSpan EndDeadline = TimeSpan.FromSeconds(3);

    private readonly SemaphoreSlim _turn = new(1);
    private readonly HashSet<string> _watched = [];
    private readonly List<DeviceLock> _locks = [];
    private Process? _process;

    // 1 once it has been disposed or its process has failed. It is a number for the sake of Interlocked.
    private int _hasEnded;

    /// <summary>The guardian's process, once it has been started.</summary>
    internal int? ProcessId { get; private set; }

    /// <summary>The command that starts this program again, however it was started, with these arguments.</summary>
    public static string[] ThisProgram(params string[] arguments) =>
        CommandFor(Assembly.GetEntryAssembly()!, arguments);

    /// <summary>
    /// Is the guardian, on this process's standard input and output, until the parent ends.
    /// </summary>
    /// <param name="drivers">Those that the parent opens its sources with.</param>
    /// <returns>The exit code: 1 if a source could not be switched off.</returns>
    public static Task<int> ServeAsync(DriverRegistry drivers) => GuardianProcess.RunAsync(drivers);

    /// <summary>Ends the process without its switching anything.</summary>
    public async ValueTask DisposeAsync()
    {
        await _turn.WaitAsync().ConfigureAwait(false);
        try
        {
            Interlocked.Exchange(ref _hasEnded, 1);
            await DismissAsync().ConfigureAwait(false);
            _locks.ForEach(held => held.Dispose());
        }
        finally
        {
            _turn.Release();
        }
    }

    internal static string[] CommandFor(Assembly program, IEnumerable<string> arguments)
    {
        const string Dotnet = "dotnet";
        var host = Environment.ProcessPath ?? Dotnet;
        if (Path.GetFileNameWithoutExtension(host).Equals(Dotnet, StringComparison.OrdinalIgnoreCase))
        {
            return [host, program.Location, .. arguments];
        }

        return program == Assembly.GetEntryAssembly() ? [host, .. arguments] : [Dotnet, program.Location, .. arguments];
    }

    /// <summary>Returns once the process knows of the device, if that can send at all.</summary>
    internal async Task WatchAsync(
        DeviceKind kind,
        DeviceOptions options,
        IDevice device,
        CancellationToken cancellationToken
    )
    {
        var canSend =
            kind is DeviceKind.Source or DeviceKind.Fleet || device is IReceiver { Capabilities.HasSource: true };

        // A bridge switches its device off by itself when the connection ends.
        if (!canSend || device is BridgedDevice)
        {
            return;
        }

        var isBuiltIn = device is Device;
        var line = new GuardedSource(kind, options, device.Identity, IdentifiesFirst: isBuiltIn).ToLine();
        await _turn.WaitAsync(cancellationToken).ConfigureAwait(false);
        try
        {
            if (_hasEnded == 0 && !_watched.Contains(line))
            {
                // The guardian of an earlier process keeps off a source that is locked.
                if (!isBuiltIn)
                {
                    _locks.Add(await DeviceLock.TakeAnyAsync(options, cancellationToken).ConfigureAwait(false));
                }

                await RegisterAsync(line, cancellationToken).ConfigureAwait(false);
                _watched.Add(line);
            }
        }
        finally
        {
            _turn.Release();
        }
    }

    private async Task RegisterAsync(string line, CancellationToken cancellationToken)
    {
        try
        {
            _process ??= Start();
            await _process.StandardInput.WriteLineAsync(line).ConfigureAwait(false);
            await ReadAcknowledgementAsync(_process.StandardOutput)
                .WaitAsync(StartDeadline, cancellationToken)
                .ConfigureAwait(false);
        }
        catch (Exception e) when (e is Win32Exception or IOException or TimeoutException or InvalidOperationException)
        {
            WarnOnce($"could not be started ({UserText.OneLine(e.Message).TrimEnd('.')})");
        }
    }

    // A plugin may print too.
    private static async Task ReadAcknowledgementAsync(StreamReader output)
    {
        while (await output.ReadLineAsync().ConfigureAwait(false) is { } line)
        {
            if (line.EndsWith(GuardianProcess.Acknowledgement, StringComparison.Ordinal))
            {
                return;
            }
        }

        throw new EndOfStreamException("it ended at once");
    }

    private Process Start()
    {
        // A program that is started as a guardian and does not know it would start one of its own, and so on.
        if (Environment.GetEnvironmentVariable(IsGuardianVariable) is not null)
        {
            throw new InvalidOperationException($"this process was itself meant to call {nameof(ServeAsync)}");
        }

        // Standard error is shared, for what it has to say afterwards. On Windows it gets a hidden console of its own,
        // which neither Ctrl+C nor the closing of ours reaches.
        var start = new ProcessStartInfo(command[0], command.Skip(1))
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            CreateNoWindow = true,
            // What it does, it does once, so compiling that code quickly halves the time to RF off.
            Environment = { [IsGuardianVariable] = "1", ["DOTNET_TC_QuickJit"] = "1" },
        };
        var process = Process.Start(start)!;
        ProcessId = process.Id;
        process.Exited += (_, _) => WarnOnce("has ended");
        process.EnableRaisingEvents = true;
        return process;
    }

    private async Task DismissAsync()
    {
        using var process = _process;
        _process = null;
        if (process is null)
        {
            return;
        }

        try
        {
            await process.StandardInput.WriteLineAsync(GuardianProcess.Dismissal).ConfigureAwait(false);
            process.StandardInput.Close();
            using var deadline = new CancellationTokenSource(EndDeadline);
            await process.WaitForExitAsync(deadline.Token).ConfigureAwait(false);
        }
        catch (Exception e) when (e is IOException or OperationCanceledException)
        {
            process.Kill();
            process.WaitForExit(EndDeadline);
        }
    }

    private void WarnOnce(string problem)
    {
        if (Interlocked.Exchange(ref _hasEnded, 1) == 0)
        {
            logger.LogWarning("The guardian {Problem}, so RF stays on if this process is killed.", problem);
        }
    }
}
