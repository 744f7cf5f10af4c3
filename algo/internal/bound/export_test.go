package bound

// Origin lists the kernel's pairs, as indexes in the whole round.
func (k *Kernel) Origin() []int32 { return k.origin }
