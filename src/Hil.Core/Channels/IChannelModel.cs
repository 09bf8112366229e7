using Hil.Core.Scenarios;

namespace Hil.Core.Channels;

/// <summary>A propagation model, which turns a scenario's geometry into the channel at each AP.</summary>
internal interface IChannelModel
{
    /// <summary>What reports call it, such as "a room with echoes".</summary>
    string Description { get; }

    /// <summary>
    /// The channel at one AP. Whatever is random follows from the scenario's seed and the AP's index.
    /// </summary>
    /// <exception cref="Input.InputException">The model does not suit this scenario.</exception>
    IApChannel At(Scenario scenario, int ap);
}
