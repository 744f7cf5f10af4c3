package bound

// Origin lists the pairs of the whole round that the reduction leaves open.
func (k *Kernel) Origin() []int32 { return k.origin }
