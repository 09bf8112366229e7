using Hil.Drivers.Connections;
using Hil.Drivers.Scpi;
using Microsoft.Extensions.Logging;
using static System.FormattableString;

namespace Hil.Drivers.Receivers;

/// <summary>
/// A channel that a driver adds to a network analyser to measure in. It is a copy of one of the user's, so it has that
/// one's error correction, and the user's own is never retuned. The other channels are held meanwhile, since they would
/// send their own power.
/// </summary>
internal abstract class TemporaryChannel(DeviceOptions options, SavedSettings saved)
{
    /// <summary>The name of its trace, by which a channel that a killed run has left is known.</summary>
    protected const string TraceName = "HIL_READING";

    private bool _exists;
    private bool _wasEverMade;
    private bool _isStateLoaded;

    public int Number { get; private set; }

    /// <summary>The user's channel that it is a copy of; null on an analyser without any.</summary>
    public int? Original { get; private set; }

    public bool OriginalIsCorrected { get; private set; }

    public abstract string DataQuery { get; }

    public abstract string CorrectionQuery { get; }

    protected AnalyserOptions Analyser => options.Analyser;

    protected SavedSettings Saved => saved;

    /// <summary>The command that presets the analyser.</summary>
    protected abstract string PresetCommand { get; }

    protected abstract string ActiveChannelQuery { get; }

    /// <summary>
    /// Switches the source off and makes the channel afresh, on hold, from whatever state the analyser is in.
    /// </summary>
    public async Task CreateAsync(Wire wire, CancellationToken cancellationToken)
    {
        await wire.SendAsync("OUTP OFF", cancellationToken).ConfigureAwait(false);
        await RemoveAsync(wire, cancellationToken).ConfigureAwait(false);
        if (!_isStateLoaded)
        {
            await LoadStateAsync(wire, cancellationToken).ConfigureAwait(false);
            _isStateLoaded = true;
        }

        var channels = await ListChannelsAsync(wire, cancellationToken).ConfigureAwait(false);
        var activeReply = await wire.QueryAsync(ActiveChannelQuery, cancellationToken).ConfigureAwait(false);
        var active = ScpiText.Integer(activeReply);
        Original ??= ChooseOriginal(channels, active);
        await HoldAsync(wire, channels, cancellationToken).ConfigureAwait(false);
        var selectActive = channels.Contains(active)
            ? await ReadSelectionAsync(wire, active, cancellationToken).ConfigureAwait(false)
            : null;
        OriginalIsCorrected =
            Original is { } original && await IsCorrectedAsync(wire, original, cancellationToken).ConfigureAwait(false);

        // The lowest number that is free.
        Number = Enumerable.Range(1, channels.Length + 1).Except(channels).First();
        _wasEverMade = true;
        try
        {
            await CopyAsync(wire, cancellationToken).ConfigureAwait(false);
        }
        catch (DeviceException)
        {
            // Without its trace, nothing would later show that the channel is ours.
            if ((await ListChannelsAsync(wire, cancellationToken).ConfigureAwait(false)).Contains(Number))
            {
                await wire.SendAsync(DeleteCommand(Number), cancellationToken).ConfigureAwait(false);
            }

            throw;
        }
        finally
        {
            // Saved last, so that it is put back even after a failure, and before the channels run again.
            if (selectActive is not null)
            {
                saved.Add("active channel", selectActive);
            }
        }

        _exists = true;
        if (selectActive is not null)
        {
            // At once, so that the run after a killed one copies the same channel.
            await wire.SendAsync(selectActive, cancellationToken).ConfigureAwait(false);
        }
    }

    /// <summary>Removes it, if it was ever made.</summary>
    public Task RemoveIfCreatedAsync(Wire wire, CancellationToken cancellationToken) =>
        _wasEverMade ? RemoveAsync(wire, cancellationToken) : Task.CompletedTask;

    /// <summary>Reads the reply to <see cref="CorrectionQuery"/>.</summary>
    public CorrectionReport Report(string reply)
    {
        var (state, remark) = ReadCorrection(reply);
        var place = Original is { } original ? Invariant($"a copy of channel {original}") : "a new channel";
        return new CorrectionReport($"{Analyser.Parameter} in {place}", state, remark)
        {
            IsDropped = state == ErrorCorrection.Off && OriginalIsCorrected && Analyser.Correction,
        };
    }

    /// <summary>The command that recalls a state file.</summary>
    protected abstract string RecallCommand(string quotedFile);

    /// <summary>The command that deletes a channel.</summary>
    protected abstract string DeleteCommand(int channel);

    protected abstract (ErrorCorrection State, string? Remark) ReadCorrection(string reply);

    protected abstract Task<int[]> ListChannelsAsync(Wire wire, CancellationToken cancellationToken);

    protected abstract Task<bool> HasOurTraceAsync(Wire wire, int channel, CancellationToken cancellationToken);

    protected abstract Task<bool> IsCorrectedAsync(Wire wire, int channel, CancellationToken cancellationToken);

    /// <summary>The command that makes the active channel, and its trace, active again.</summary>
    protected abstract Task<string?> ReadSelectionAsync(Wire wire, int active, CancellationToken cancellationToken);

    /// <summary>Stops these channels, and saves how they ran and whatever else all channels have in common.</summary>
    protected abstract Task HoldAsync(Wire wire, int[] channels, CancellationToken cancellationToken);

    /// <summary>
    /// Makes the channel with its trace. It sends one power from all ports, without averaging, when it is started.
    /// </summary>
    protected abstract Task CopyAsync(Wire wire, CancellationToken cancellationToken);

    private int? ChooseOriginal(int[] channels, int active)
    {
        if (Analyser.Channel is not { } asked)
        {
            return channels.Contains(active) ? active : null;
        }

        if (!channels.Contains(asked))
        {
            var present = channels.Length == 0 ? "none" : string.Join(", ", channels);
            throw new DeviceException(
                options.Name,
                Invariant($"it has no channel {asked}; its channels are {present}.")
            );
        }

        return asked;
    }

    private async Task LoadStateAsync(Wire wire, CancellationToken cancellationToken)
    {
        if (Analyser.Preset)
        {
            await wire.SendAndWaitAsync($"{PresetCommand};:OUTP OFF", cancellationToken).ConfigureAwait(false);
        }
        else if (Analyser.State is { } file)
        {
            await wire.SendAndWaitAsync($"{RecallCommand(ScpiText.Quoted(file))};:OUTP OFF", cancellationToken)
                .ConfigureAwait(false);
            // The state may have been saved while our channel was in it.
            await RemoveAsync(wire, cancellationToken).ConfigureAwait(false);
        }
    }

    /// <summary>Deletes the channel that holds our trace, whichever run made it.</summary>
    private async Task RemoveAsync(Wire wire, CancellationToken cancellationToken)
    {
        foreach (var channel in await ListChannelsAsync(wire, cancellationToken).ConfigureAwait(false))
        {
            if (await HasOurTraceAsync(wire, channel, cancellationToken).ConfigureAwait(false))
            {
                _exists = false;
                await wire.SendAsync(DeleteCommand(channel), cancellationToken).ConfigureAwait(false);
                WarnIfLeftOver(channel);
                return;
            }
        }

        if (_exists)
        {
            // It has been restarted or preset since, so the settings that were saved belong to nothing.
            _exists = false;
            _isStateLoaded = false;
            Original = null;
            saved.Forget();
        }
    }

    private void WarnIfLeftOver(int channel)
    {
        if (!_wasEverMade)
        {
            options.Logger.LogWarning(
                "{Device}: channel {Channel} was left by a run that was killed, and has been removed. "
                    + "The other channels may still be on hold, and the trigger as that run set it.",
                options.Name,
                channel
            );
        }
    }
}
