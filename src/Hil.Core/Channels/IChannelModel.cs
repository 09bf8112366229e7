using Hil.Core.Scenarios;

namespace Hil.Core.Channels;

/// <summary>One way of getting from a scenario's geometry to the waves at its APs.</summary>
internal interface IChannelModel
{
    /// <summary>What reports call it, such as "a room with echoes".</summary>
    string Description { get; }

    /// <summary>Whatever is random follows from the scenario's seed and the AP's index.</summary>
    /// <exception cref="Input.InputException">The model does not suit this scenario.</exception>
    IApChannel At(Scenario scenario, int ap);
}
