using System.IO.Hashing;
using System.Text;
using Hil.Core.Input;
using Hil.Core.Randomness;
using Hil.Core.Surfaces;
using Hil.Drivers.Connections;
using Hil.Drivers.Controllers;
using Hil.Drivers.Scpi;
using static System.FormattableString;

namespace Hil.Drivers.Conformance;

/// <summary>
/// A board under test, spoken to without the driver's retries. Messages are Latin-1 text, so that they can hold blocks.
/// </summary>
internal sealed class ControllerUnderTest(Wire wire, ControllerSetup setup, CancellationToken cancellationToken)
{
    private const int LongestReply = 1 << 18;

    private readonly Random _random = SeededRandom.Create(0, "conformance");

    public ControllerCapabilities Capabilities => setup.Capabilities;

    public decimal LimitVolts => setup.LimitVolts;

    public PatternPacking Packing { get; } = new(setup.Capabilities.ElementCount, setup.Capabilities.Levels);

    public Pattern AllOff => Pattern.Uniform(Capabilities.ElementCount, 0);

    public static void Require(bool condition, FormattableString otherwise)
    {
        if (!condition)
        {
            throw new NonconformanceException(Invariant(otherwise));
        }
    }

    /// <summary>Never above the bias limit, and never all off.</summary>
    public Pattern RandomPattern() =>
        new([
            .. Enumerable
                .Range(0, Capabilities.ElementCount)
                .Select(n =>
                    (ushort)(n == 0 ? Capabilities.HighestLevel : _random.Next(Capabilities.HighestLevel + 1))
                ),
        ]);

    /// <summary>The patterns as a block with its CRC.</summary>
    public string Block(params Pattern[] patterns) =>
        Encoding.Latin1.GetString(PatternPacking.Block(Packing.Pack(patterns)));

    public uint Crc(params Pattern[] patterns) => Crc32.HashToUInt32(Packing.Pack(patterns));

    public TimeSpan WireTime(int bytes) => wire.Options.WireTime(bytes);

    public Task WriteAsync(string bytes) => wire.WriteAsync(Encoding.Latin1.GetBytes(bytes), cancellationToken);

    public Task PauseAsync(double seconds) =>
        Task.Delay(TimeSpan.FromSeconds(seconds), wire.Options.Clock, cancellationToken);

    public async Task<string> AskAsync(string message) => (await FetchAsync(message).ConfigureAwait(false)).Text;

    public async Task<double[]> NumbersAsync(string message) =>
        ScpiText.Numbers((await AskAsync(message).ConfigureAwait(false)).Replace(';', ','));

    /// <summary>Sends queries, whose replies must be exactly these numbers.</summary>
    public async Task ExpectAsync(string message, params double[] expected)
    {
        var found = await NumbersAsync(message).ConfigureAwait(false);
        Require(
            found.SequenceEqual(expected),
            $"{UserText.Quote(message)} gave {Join(found)}, where {Join(expected)} should be"
        );
    }

    /// <summary>Sends commands that must cause exactly that error, or by default none.</summary>
    public async Task SendAsync(string commands, int error = ControllerError.None)
    {
        await WriteAsync(commands + "\n").ConfigureAwait(false);
        var entry = await AskAsync("SYST:ERR?;*CLS").ConfigureAwait(false);
        Require(
            entry.StartsWith(Invariant($"{error},\""), StringComparison.Ordinal),
            $"{UserText.Quote(commands)} left {UserText.Quote(entry)} in the error queue, where {error} should be"
        );
    }

    /// <summary>Sends commands with the check query, and gives their receipt.</summary>
    public async Task<Receipt> SendWithReceiptAsync(string commands)
    {
        var (receipt, _) = await Receipt
            .ExchangeAsync(wire, Encoding.Latin1.GetBytes(commands), cancellationToken)
            .ConfigureAwait(false);
        return receipt;
    }

    public async Task<Pattern> ReadBackAsync() =>
        Packing.UnpackChecked((await FetchAsync("PATT?").ConfigureAwait(false)).Block);

    public async Task ExpectPatternAsync(Pattern expected, string when) =>
        Require(expected.Equals(await ReadBackAsync().ConfigureAwait(false)), $"the wrong pattern is latched {when}");

    /// <summary>Gets back in step as the driver does after a fault.</summary>
    public async Task RecoverAsync()
    {
        await Receipt.IdentifyAsync(wire, cancellationToken).ConfigureAwait(false);
        await SendWithReceiptAsync("*CLS").ConfigureAwait(false);
    }

    private static string Join(double[] numbers) => string.Join(',', numbers.Select(number => Invariant($"{number}")));

    private async Task<ScpiReply> FetchAsync(string message)
    {
        await WriteAsync(message + "\n").ConfigureAwait(false);
        return await wire.ReadReplyAsync(message, LongestReply, wire.Options.Timeout, cancellationToken)
            .ConfigureAwait(false);
    }
}
