using Hil.Drivers.Controllers;

namespace Hil.Drivers.Receivers;

/// <summary>An IQ receiver that can follow a list, and keep the samples of each pattern.</summary>
public interface IIqListReceiver : IIqReceiver, IListReceiver
{
    /// <summary>
    /// At this pace <see cref="IListReceiver.CollectAsync"/> gives so many samples for each pattern in turn.
    /// </summary>
    ListPace CapturePaceWith(ControllerCapabilities controller, int samples);
}
